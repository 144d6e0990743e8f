package dev.vesper.cluster.failover;

import dev.vesper.session.Session;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** What a primary knows of one other copy, in one term of office. */
final class Progress {
  static final long NONE = -1;

  final String node;

  /** How much of the stream its log has. */
  long offset = NONE;

  /** The latest of the primary's times that it has answered. */
  long stamp;

  /** The offset since which replies have waited for it, while it is not in sync yet. */
  long awaitedFrom = NONE;

  /** For how many ticks it has not answered, or has lacked writes and taken none. */
  long idleTicks;

  @Nullable Session session;
  LongConsumer stamps = stamp -> {};

  /** Whether its present link is past the sync. */
  boolean streams;

  boolean hasScripts;

  private long offsetAtTick = NONE;
  private long stampAtTick;

  Progress(String node, long staleStamp) {
    this.node = node;
    this.stamp = staleStamp;
    this.stampAtTick = staleStamp;
  }

  boolean isLinked() {
    return session != null && !session.isEnded();
  }

  /** The stream had come so far at the tick before. */
  void tick(long due) {
    boolean keepsUp = stamp != stampAtTick && (offset >= due || offset > offsetAtTick);
    idleTicks = keepsUp ? 0 : idleTicks + 1;
    offsetAtTick = offset;
    stampAtTick = stamp;
  }
}
