/**
 * What the server remembers of each client: its queued commands, replies, transaction, watched keys
 * and what it is blocked on. Internal. Only the storage thread runs it.
 */
package dev.vesper.session;
