/**
 * Redis's data types as plain data structures, and the byte strings and numbers they are made of.
 * Internal. A value belongs to one thread at a time.
 */
package dev.vesper.type;
