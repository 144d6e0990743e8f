package dev.vesper.keyspace;

import dev.vesper.type.ValueType;

/**
 * What happened to a key, as keyspace notifications tell it.
 *
 * @param eventClass its letter in {@code notify-keyspace-events}
 */
public record KeyEvent(char eventClass, String name) {
  public static final KeyEvent DEL = new KeyEvent('g', "del");
  public static final KeyEvent EXPIRE = new KeyEvent('g', "expire");
  public static final KeyEvent PERSIST = new KeyEvent('g', "persist");

  static final KeyEvent NEW = new KeyEvent('n', "new");
  static final KeyEvent MISS = new KeyEvent('m', "keymiss");
  static final KeyEvent EXPIRED = new KeyEvent('x', "expired");
  static final KeyEvent EVICTED = new KeyEvent('e', "evicted");

  /** An event in the class of a type. */
  public static KeyEvent of(ValueType type, String name) {
    return new KeyEvent(type.eventClass(), name);
  }
}
