package dev.vesper.keyspace;

import dev.vesper.config.Config;
import dev.vesper.config.settings.MemorySettings;
import java.util.random.RandomGenerator;

/**
 * The meaning of the 24 bits that each entry has for its use. As in Redis they are the second of
 * its last use, or, under an LFU policy, the minute of it (16 bits) and a logarithmic count (8).
 */
public final class AccessClock {
  /** A new key starts above zero, so that it is not the first to go. */
  private static final int NEW_COUNT = 5;

  private static final int MOST_COUNT = 0xff;
  private static final int MINUTE_MASK = 0xffff;

  private final RandomGenerator random;
  private int second;
  private int minute;
  private boolean countsUses;
  private boolean countsReads;
  private int logFactor;
  private int decayMinutes;

  AccessClock(RandomGenerator random) {
    this.random = random;
  }

  void configure(Config config) {
    countsUses = config.get(MemorySettings.MAXMEMORY_POLICY).countsUses();
    countsReads = config.get(MemorySettings.MAXMEMORY_POLICY).countsReads();
    logFactor = config.get(MemorySettings.LFU_LOG_FACTOR);
    decayMinutes = config.get(MemorySettings.LFU_DECAY_TIME);
  }

  void setNow(long unixMillis) {
    second = (int) (unixMillis / 1000) & Entry.ACCESS_MASK;
    minute = (int) (unixMillis / 60_000) & MINUTE_MASK;
  }

  boolean countsReads() {
    return countsReads;
  }

  /** The bits of a key with this history. A negative number means that it is not known. */
  int of(long idleSeconds, long frequency) {
    if (countsUses) {
      return minute << 8 | (frequency < 0 ? NEW_COUNT : (int) frequency);
    }
    return (second - (int) Math.min(Math.max(0, idleSeconds), Entry.ACCESS_MASK))
        & Entry.ACCESS_MASK;
  }

  /** The bits after one more use. */
  int used(int access) {

    if (!countsUses) {
      return second;
    }
    int count = frequency(access);
    boolean rises = random.nextDouble() * (Math.max(0.0, count - NEW_COUNT) * logFactor + 1) < 1;
    return of(0, rises && count < MOST_COUNT ? count + 1 : count);
  }

  int idleSeconds(int access) {
    return (second - access) & Entry.ACCESS_MASK;
  }

  int frequency(int access) {
    int idleMinutes = (minute - (access >>> 8)) & MINUTE_MASK;
    return Math.max(
        0, (access & MOST_COUNT) - (decayMinutes == 0 ? 0 : idleMinutes / decayMinutes));
  }
}
