/** Vectors: their distances, and a graph in which to find the nearest. On the storage thread. */
package dev.vesper.search.vector;
