/**
 * Ordered streams between nodes, over an event bus that may lose messages. Internal. Only the
 * storage thread runs it.
 */
package dev.vesper.cluster.link;
