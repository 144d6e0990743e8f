/**
 * Keeps a shard on several nodes, and gives it a new primary when it loses one. Internal. The
 * storage thread runs it; its files are written on others. docs/architecture.md has the protocol.
 */
package dev.vesper.cluster.failover;
