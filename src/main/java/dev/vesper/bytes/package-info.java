/**
 * Byte strings, and the numbers, hashes and patterns made of them. Internal. Any thread may run it.
 */
package dev.vesper.bytes;
