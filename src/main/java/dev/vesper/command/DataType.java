package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;

/**
 * The one declaration of a data type. Its {@link Value} knows how large it is and how to copy and
 * release itself, and this has all else that the server and the tools need. Any thread may use it.
 */
public interface DataType<V extends Value> {
  /** Its name, class of key events and packed forms. The values give the same object. */
  ValueType type();

  /** Its forms in RDB files and DUMP payloads. */
  ValueFormat<V> format();

  /** How many elements {@code rdb report} shows. */
  long elements(V value);

  /** Adds the commands that make the value under a key that does not exist. */
  void rebuild(V value, Rebuild steps);

  /** Writes one JSON value, for {@code rdb export}. */
  void export(V value, JsonOutput out) throws IOException;

  /**
   * Adds the commands with which {@code rdb export} puts the value over whatever the key holds.
   *
   * @param largestRestored the size up to which the value may go as one RESTORE
   */
  default void replace(V value, Rebuild steps, long largestRestored) {
    steps.once(Effect.of("DEL").and(steps.key()));
    rebuild(value, steps);
  }

  /** What no command of {@link #rebuild} can set, in small groups of words, for a slot move. */
  default Iterator<List<Bytes>> details(V value) {
    return Collections.emptyIterator();
  }

  /** Gives a rebuilt value some whole groups of its {@link #details}. */
  default void setDetails(V value, List<Bytes> words) {
    throw new UnsupportedOperationException("a " + type() + " has no details");
  }
}
