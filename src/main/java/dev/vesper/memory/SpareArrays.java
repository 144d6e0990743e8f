package dev.vesper.memory;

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
  private final SparesBySize<byte[]> spares = new SparesBySize<>();

  SpareArrays(long most) {
    this.most = most;
  }

  /** An array of this length, which may hold anything. */
  public byte[] take(int length) {
    byte[] spare = null;
    if (length >= SHORTEST) {
      synchronized (this) {
        spare = spares.take(length);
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
    if (spares.bytes() + array.length > most) {
      clear();
    }
    spares.add(array.length, array);
  }

  public synchronized void clear() {
    spares.clear(array -> {});
  }
}
