/**
 * The hash table and tree under large collections. Internal. A value belongs to one thread at a
 * time.
 */
package dev.vesper.type.table;
