/** The commands on sorted sets. Internal. Only the storage thread runs it. */
package dev.vesper.command.zset;
