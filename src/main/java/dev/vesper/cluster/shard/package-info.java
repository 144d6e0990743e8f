/**
 * What routing and slot moves need to know of replicated shards: who is primary, and how to change
 * the metadata. Internal. Only the storage thread runs it.
 */
package dev.vesper.cluster.shard;
