/** The most frequent items of a stream, and the TOPK commands. Only the storage thread runs it. */
package dev.vesper.sketch.topk;
