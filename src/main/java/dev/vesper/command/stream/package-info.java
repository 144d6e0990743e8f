/** The commands on streams and their consumer groups. Internal. Only the storage thread runs it. */
package dev.vesper.command.stream;
