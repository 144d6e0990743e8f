package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;

/** Hears of every change to a key. It must copy a key that it keeps, and must change none. */
public interface WriteListener {
  /** The key's value or lifetime has changed, or the key is gone. */
  default void changed(Database database, Bytes key, KeyEvent event) {}

  /** Called both before and after all of a database's contents are flushed or swapped. */
  default void replaced(Database database) {}

  /** The database has been emptied. This follows {@link #replaced}. */
  default void flushed(Database database) {}

  /** FLUSHALL has replaced every database. */
  default void flushedAll() {}
}
