/** Finds and scores the documents that a query matches. */
package dev.vesper.search.match;
