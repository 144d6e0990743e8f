/**
 * What a handler needs, and no more: its call, and the means to declare it. Each family of commands
 * has a sub-package. Internal. Only the storage thread runs it, and it does no I/O.
 */
package dev.vesper.command;
