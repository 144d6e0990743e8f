/** Resets and ends clients' sessions. Internal. Only the storage thread runs it. */
package dev.vesper.engine.client;
