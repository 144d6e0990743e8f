/** The commands on hashes. Internal. Only the storage thread runs it. */
package dev.vesper.command.hash;
