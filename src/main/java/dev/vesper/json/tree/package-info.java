/** JSON values in memory, and their text. A value never changes, so any thread may read it. */
package dev.vesper.json.tree;
