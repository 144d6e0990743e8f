/**
 * The stream data type, with its consumer groups. Internal. A stream belongs to one thread at a
 * time.
 */
package dev.vesper.type.stream;
