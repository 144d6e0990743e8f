/**
 * The command table, and the engine that runs commands from it. Each family of commands has a
 * sub-package. Internal. Only the storage thread runs it, and it does no I/O.
 */
package dev.vesper.command;
