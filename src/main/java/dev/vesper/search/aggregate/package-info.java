/** FT.AGGREGATE: rows that pass through stages, and the cursors that hold the result. */
package dev.vesper.search.aggregate;
