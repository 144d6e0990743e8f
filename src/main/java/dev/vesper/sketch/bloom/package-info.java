/** Scalable Bloom filters, and the BF commands. Only the storage thread runs it. */
package dev.vesper.sketch.bloom;
