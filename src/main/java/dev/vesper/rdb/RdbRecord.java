package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Value;
import java.util.List;

/**
 * One thing in an RDB file. Its bytes are never overwritten, so it may go to another thread. They
 * may be slices of a much larger chunk, so whoever keeps them for long copies them.
 */
public sealed interface RdbRecord {
  /** For whoever has the record last, unless a database has taken its value. */
  default void release() {}

  /**
   * A key, which may have expired.
   *
   * @param expireAt in Unix milliseconds, or {@link Value#NEVER}
   * @param idleSeconds for LRU eviction, or -1
   * @param frequency for LFU eviction, or -1
   */
  record Entry(int db, Bytes key, Value value, long expireAt, long idleSeconds, int frequency)
      implements RdbRecord {
    @Override
    public void release() {
      value.release();
    }
  }

  /** A fact about the file, such as who wrote it and when. */
  record Aux(Bytes name, Bytes value) implements RdbRecord {}

  /** How many keys to expect in a database: never more than the input has room for. */
  record SizeHint(int db, long keys) implements RdbRecord {}

  /** The source of a function library. */
  record FunctionLibrary(Bytes code) implements RdbRecord {}

  /** What a module keeps beside its keys, as the commands that make it. */
  record ModuleAux(AuxFormat format, List<List<Bytes>> commands) implements RdbRecord {}

  /** Something that was passed over, in words fit for a log. */
  record Skipped(Kind kind, String subject) implements RdbRecord {
    /** What it was. */
    public enum Kind {
      EMPTY_KEY,
      MODULE_KEY,
      MODULE_AUX
    }

    public String warning() {
      return "skipped " + subject;
    }
  }
}
