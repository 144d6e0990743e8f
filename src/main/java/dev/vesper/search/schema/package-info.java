/** What an index is defined to hold, and how that is read from commands, files and documents. */
package dev.vesper.search.schema;
