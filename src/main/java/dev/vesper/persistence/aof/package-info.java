/**
 * The append-only file, in Redis 7's layout. Internal. The storage thread queues effects, and a
 * disk thread writes them.
 */
package dev.vesper.persistence.aof;
