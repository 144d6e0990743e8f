/**
 * The databases: keys and small values packed in pages behind a hash table, with expiry, compaction
 * and snapshots. Internal. Only the storage thread runs it.
 */
package dev.vesper.keyspace;
