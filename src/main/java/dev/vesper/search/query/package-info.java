/** The query language of FT.SEARCH, as a tree. */
package dev.vesper.search.query;
