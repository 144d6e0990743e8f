/** SORT and SORT_RO. Internal. Only the storage thread runs it. */
package dev.vesper.command.sort;
