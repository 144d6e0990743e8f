/** Strings, and the HyperLogLog kept in one. Internal. A value belongs to one thread at a time. */
package dev.vesper.type.string;
