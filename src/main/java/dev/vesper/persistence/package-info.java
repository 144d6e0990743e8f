/**
 * Ties loading, snapshots and the append-only file to a server, with their commands. Internal. The
 * storage thread runs it; all work on the disk goes to other threads.
 */
package dev.vesper.persistence;
