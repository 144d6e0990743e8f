/**
 * Moves slots, with their keys, to where the plan wants them. Internal. Only the storage thread
 * runs it.
 */
package dev.vesper.cluster.move;
