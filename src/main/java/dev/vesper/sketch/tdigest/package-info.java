/** Quantiles of a stream of numbers, and the TDIGEST commands. Only the storage thread runs it. */
package dev.vesper.sketch.tdigest;
