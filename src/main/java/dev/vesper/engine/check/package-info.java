/** Decides whether a command may run. Internal. Only the storage thread runs it. */
package dev.vesper.engine.check;
