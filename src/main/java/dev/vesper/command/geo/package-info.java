/** The commands on places kept in a sorted set. Internal. Only the storage thread runs it. */
package dev.vesper.command.geo;
