/** Starts a clustered Vert.x on Hazelcast. Internal. Only a node of a cluster loads it. */
package dev.vesper.cluster.hazelcast;
