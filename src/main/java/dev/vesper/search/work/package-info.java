/** What one query may spend: time, in slices between which the event loop runs, and memory. */
package dev.vesper.search.work;
