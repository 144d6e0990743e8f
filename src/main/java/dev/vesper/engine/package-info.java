/**
 * Runs commands: whose is next, whether it may run, who hears of its writes, and when its reply may
 * leave. Internal. Only the storage thread runs it, and it does no I/O.
 */
package dev.vesper.engine;
