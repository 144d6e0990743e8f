/**
 * Sorted sets, and the geometry of the places kept in one. Internal. A value belongs to one thread
 * at a time.
 */
package dev.vesper.type.zset;
