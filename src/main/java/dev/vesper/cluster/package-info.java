/**
 * Makes a server a node of a cluster. Internal. The storage thread runs all of it but the start of
 * Hazelcast.
 */
package dev.vesper.cluster;
