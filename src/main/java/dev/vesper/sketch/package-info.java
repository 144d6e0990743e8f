/** What the probabilistic types share. Each has a package below, and runs on the storage thread. */
package dev.vesper.sketch;
