/** The FT commands: indexes over hashes and JSON. They run on the storage thread. */
package dev.vesper.search;
