package dev.vesper.type.stream;

import dev.vesper.bytes.Bytes;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A member of a consumer group. Times are in Unix milliseconds. */
public final class StreamConsumer {
  /** The active time of a consumer that has never been given an entry. */
  public static final long NEVER_ACTIVE = -1;

  final NavigableMap<StreamId, PendingEntry> pending = new TreeMap<>();
  private final Bytes name;
  private final boolean nobody;
  private long seenTime;
  private long activeTime = NEVER_ACTIVE;

  /** Holds the entries that were given back. */
  StreamConsumer() {
    this.name = Bytes.EMPTY;
    this.nobody = true;
  }

  StreamConsumer(Bytes name, long seenTime) {
    this.nobody = false;
    this.name = name;
    this.seenTime = seenTime;
  }

  boolean isNobody() {
    return nobody;
  }

  public Bytes name() {
    return name;
  }

  /** When it last tried to read or claim. */
  public long seenTime() {
    return seenTime;
  }

  public void setSeenTime(long time) {
    seenTime = time;
  }

  /** When it last read or claimed an entry. */
  public long activeTime() {
    return activeTime;
  }

  public void setActiveTime(long time) {
    activeTime = time;
  }

  /** Its share of the group's pending entries: a live view, for reading only. */
  public NavigableMap<StreamId, PendingEntry> pending() {
    return Collections.unmodifiableNavigableMap(pending);
  }
}
