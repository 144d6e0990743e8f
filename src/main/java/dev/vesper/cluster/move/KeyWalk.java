package dev.vesper.cluster.move;

import dev.vesper.bytes.Bytes;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import java.util.function.BiConsumer;

/** Goes through the keys of all databases, a few at a time. */
final class KeyWalk {
  private static final int KEYS_PER_STEP = 4096;

  private final Keyspace keyspace;
  private int database;
  private long cursor;

  KeyWalk(Keyspace keyspace) {
    this.keyspace = keyspace;
  }

  boolean isDone() {
    return database == keyspace.databases().size();
  }

  void step(BiConsumer<Database, Bytes> visitor) {
    Database current = keyspace.database(database);
    cursor = current.scan(cursor, KEYS_PER_STEP, key -> visitor.accept(current, key));
    database += cursor == 0 ? 1 : 0;
  }
}
