package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.ValueType;
import java.util.List;

/**
 * What happened to a key.
 *
 * @param eventClass its letter in {@code notify-keyspace-events}
 * @param fields those of a hash that it concerns, if some subscriber may ask
 */
public record KeyEvent(char eventClass, String name, Kind kind, List<Bytes> fields) {
  /** Who takes note of the change, beside logs, replicas and indexes. */
  public enum Kind {
    /** A command's, which everyone sees. */
    WRITE,
    /** By expiry or eviction, which everyone sees too. */
    REMOVAL,
    /** Such as to a consumer group. WATCH, caches and waiting clients do not see it. */
    QUIET,
    /** As quiet, but waiting clients look again. */
    WAKING
  }

  /** The class of an event that no subscriber hears of. */
  public static final char UNANNOUNCED = 0;

  public static final KeyEvent DEL = new KeyEvent('g', "del");
  public static final KeyEvent EXPIRE = new KeyEvent('g', "expire");
  public static final KeyEvent PERSIST = new KeyEvent('g', "persist");

  public static final KeyEvent NEW = new KeyEvent('n', "new");
  static final KeyEvent OVERWRITTEN = new KeyEvent('o', "overwritten");
  static final KeyEvent TYPE_CHANGED = new KeyEvent('c', "type_changed");
  static final KeyEvent MISS = new KeyEvent('m', "keymiss");
  static final KeyEvent EXPIRED = new KeyEvent('x', "expired", Kind.REMOVAL);
  static final KeyEvent EVICTED = new KeyEvent('e', "evicted", Kind.REMOVAL);
  static final KeyEvent DROPPED = new KeyEvent(UNANNOUNCED, "dropped", Kind.REMOVAL);
  static final KeyEvent BOOKKEEPING = new KeyEvent(UNANNOUNCED, "bookkeeping", Kind.QUIET);

  public KeyEvent(char eventClass, String name) {
    this(eventClass, name, Kind.WRITE);
  }

  public KeyEvent(char eventClass, String name, Kind kind) {
    this(eventClass, name, kind, List.of());
  }

  public KeyEvent about(List<Bytes> names) {
    return new KeyEvent(eventClass, name, kind, names);
  }

  /** A write in the class of a type. */
  public static KeyEvent of(ValueType type, String name) {
    return of(type, name, Kind.WRITE);
  }

  public static KeyEvent of(ValueType type, String name, Kind kind) {
    return new KeyEvent(type.eventClass(), name, kind);
  }

  public boolean isByCommand() {
    return kind != Kind.REMOVAL;
  }

  /** Whether what a client has read of the key may be out of date. */
  public boolean isVisible() {
    return kind == Kind.WRITE || kind == Kind.REMOVAL;
  }
}
