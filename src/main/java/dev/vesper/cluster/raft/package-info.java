/**
 * Apache Ratis, with the metadata as its state. Internal. Only a voter of a replicated cluster
 * loads it, and it runs on threads of its own.
 */
package dev.vesper.cluster.raft;
