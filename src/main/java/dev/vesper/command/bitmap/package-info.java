/** The commands on the bits of a string. Internal. Only the storage thread runs it. */
package dev.vesper.command.bitmap;
