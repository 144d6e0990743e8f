/**
 * Writes snapshots as RDB files. Internal. The storage thread walks the keyspace, and a disk thread
 * encodes and writes.
 */
package dev.vesper.persistence.snapshot;
