/** The commands on lists. Internal. Only the storage thread runs it. */
package dev.vesper.command.list;
