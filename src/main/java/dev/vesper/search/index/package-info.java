/** The indexes, and how they follow the keys. All of it runs on the storage thread. */
package dev.vesper.search.index;
