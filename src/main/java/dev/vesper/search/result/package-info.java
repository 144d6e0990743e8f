/** The results of FT.SEARCH: their order, their fields, and their form in a reply. */
package dev.vesper.search.result;
