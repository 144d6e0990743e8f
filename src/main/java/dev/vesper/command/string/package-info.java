/** The commands on strings. Internal. Only the storage thread runs it. */
package dev.vesper.command.string;
