/**
 * What the keyspace asks of a value of any type. Each type has a sub-package. Internal. A value
 * belongs to one thread at a time.
 */
package dev.vesper.type;
