/**
 * Client-side caching: tells clients when keys that they have read change. Internal. Only the
 * storage thread runs it.
 */
package dev.vesper.admin.tracking;
