/**
 * The storage verticle: puts the command engine on an event loop and on the event bus. Internal.
 * Its thread is the only one that touches the keyspace.
 */
package dev.vesper.storage;
