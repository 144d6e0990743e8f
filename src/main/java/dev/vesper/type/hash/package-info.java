/** Hashes, with their fields' lifetimes. Internal. A value belongs to one thread at a time. */
package dev.vesper.type.hash;
