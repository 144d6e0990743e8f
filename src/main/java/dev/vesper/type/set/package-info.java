/** Sets. Internal. A value belongs to one thread at a time. */
package dev.vesper.type.set;
