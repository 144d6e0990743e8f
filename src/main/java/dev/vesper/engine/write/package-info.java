/**
 * The one path of a write: who hears of it, how it reaches a log or a replica, and when its reply
 * may leave. Internal. Only the storage thread runs it.
 */
package dev.vesper.engine.write;
