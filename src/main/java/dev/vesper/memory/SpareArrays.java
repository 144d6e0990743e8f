package dev.vesper.memory;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Large arrays that have served their purpose, for the next that need one of their length. A new
 * array would have to be zeroed, would miss the processor's cache, and is work for the collector.
 */
public final class SpareArrays {
  public static final SpareArrays JVM =
      new SpareArrays(Math.min(8 << 20, Runtime.getRuntime().maxMemory() / 128));

  /** A shorter array is cheaper to make than to keep. */
  public static final int SHORTEST = 4000;

  private final long most;
  private final Map<Integer, Deque<byte[]>> byLength = new HashMap<>();
  private long held;

  SpareArrays(long most) {
    this.most = most;
  }

  /** An array of this length, which may hold anything. */
  public byte[] take(int length) {
    byte[] spare = null;
    if (length >= SHORTEST) {
      synchronized (this) {
        Deque<byte[]> arrays = byLength.get(length);
        spare = arrays == null ? null : arrays.pollLast();
        held -= spare == null ? 0 : length;
      }
    }
    return spare == null ? new byte[length] : spare;
  }

  /** Takes an array that nobody will read again. */
  public void give(byte[] array) {
    if (array.length >= SHORTEST && array.length <= most / 2) {
      keep(array);
    }
  }

  /** When it is full, it may be of lengths that are no longer asked for, so it starts afresh. */
  private synchronized void keep(byte[] array) {
    if (held + array.length > most) {
      clear();
    }
    byLength.computeIfAbsent(array.length, length -> new ArrayDeque<>(2)).addLast(array);
    held += array.length;
  }

  public synchronized void clear() {
    byLength.clear();
    held = 0;
  }
}
