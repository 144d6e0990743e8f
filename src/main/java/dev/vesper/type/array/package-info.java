/** The sparse array. It belongs to the thread that owns the value. */
package dev.vesper.type.array;
