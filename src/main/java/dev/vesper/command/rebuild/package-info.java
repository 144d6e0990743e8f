/** Turns a value into the plain commands that make it anew. Internal. Any thread may run it. */
package dev.vesper.command.rebuild;
