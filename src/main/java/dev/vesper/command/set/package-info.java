/** The commands on sets. Internal. Only the storage thread runs it. */
package dev.vesper.command.set;
