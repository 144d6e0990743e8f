/**
 * The one budget that all servers of a JVM share, and the accounts that draw on it. Any thread may
 * use an account, but only a server's storage thread may make room.
 */
@org.jspecify.annotations.NullMarked
package dev.vesper.memory;
