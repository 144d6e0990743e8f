/**
 * Takes clients' commands to the nodes that own their keys, and the replies back. Internal. Only
 * the storage thread runs it.
 */
package dev.vesper.cluster.route;
