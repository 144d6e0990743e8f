/**
 * Structures that are one run of bytes, under small collections. Internal. A value belongs to one
 * thread at a time.
 */
package dev.vesper.type.pack;
