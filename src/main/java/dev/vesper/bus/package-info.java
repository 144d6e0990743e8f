/**
 * The messages between front and storage, and their codec for the event bus. Internal. A message
 * and all it points to are never changed once sent, so any thread may read them.
 */
package dev.vesper.bus;
