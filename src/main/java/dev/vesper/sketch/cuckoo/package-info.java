/** Cuckoo filters, and the CF commands. Only the storage thread runs it. */
package dev.vesper.sketch.cuckoo;
