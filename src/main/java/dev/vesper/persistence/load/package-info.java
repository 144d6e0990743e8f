/**
 * Loads an RDB file or an append-only file. Internal. A worker verticle reads, and the storage
 * thread applies what it sends.
 */
package dev.vesper.persistence.load;
