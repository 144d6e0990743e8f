/** What the engine counts and times. Internal. Only the storage thread runs it. */
package dev.vesper.engine.stats;
