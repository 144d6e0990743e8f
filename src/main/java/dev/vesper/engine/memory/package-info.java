/**
 * Keeps the data, commands and clients within the memory budget. Internal. Only the storage thread
 * runs it.
 */
package dev.vesper.engine.memory;
