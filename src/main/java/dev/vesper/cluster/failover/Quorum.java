package dev.vesper.cluster.failover;

import dev.vesper.engine.write.CommitBarrier;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The other copies, as the commit barrier sees them. A reply leaves when each has logged the writes
 * before it, and has answered a stamp from within the lease of it.
 *
 * <p>The second half is for reads. A copy does nothing as primary until its lease, and a quarter
 * more, has passed since its last answer. So no other primary can have written before that reply.
 */
final class Quorum implements CommitBarrier.Copy {
  static final long LEASE_NANOS = 1_000_000_000;

  /** Allows for clocks that differ in rate by a quarter. */
  static final long PROMISE_NANOS = LEASE_NANOS * 5 / 4;

  private static final ErrorReply LOST =
      ErrorCode.UNKNOWN.reply("The shard's copies cannot confirm this");

  private record Waiting(long offset, long madeAt, CommitBarrier.Listener listener) {}

  private final LongSupplier lastWrite;
  private final Deque<Waiting> waiting = new ArrayDeque<>();
  private List<Progress> awaited = List.of();
  private boolean open;
  private long leastOffset;
  private long leastStamp;

  Quorum(LongSupplier lastWrite) {
    this.lastWrite = lastWrite;
  }

  /** From now on replies wait for these, and for no others. */
  void waitFor(List<Progress> copies) {
    open = true;
    awaited = copies;
    advance();
  }

  /** This node is the primary no more. */
  void close() {
    open = false;
    awaited = List.of();
    giveUp();
  }

  /** Refuses the replies that are waiting. */
  void giveUp() {
    for (int left = waiting.size(); left > 0; left--) {
      waiting.remove().listener().passed(LOST);
    }
  }

  /** A copy has answered. */
  void advance() {
    leastOffset = Long.MAX_VALUE;
    for (int i = 0; i < awaited.size(); i++) {
      Progress copy = awaited.get(i);
      leastOffset = Math.min(leastOffset, copy.offset);
      leastStamp = i == 0 || copy.stamp - leastStamp < 0 ? copy.stamp : leastStamp;
    }
    while (!waiting.isEmpty() && covers(waiting.getFirst().offset(), waiting.getFirst().madeAt())) {
      waiting.remove().listener().passed(null);
    }
  }

  /** Whether some copy that replies wait for lacks the stream up to this offset. */
  boolean awaits(long offset) {
    return open && leastOffset < offset;
  }

  boolean isIdle() {
    return waiting.isEmpty();
  }

  /** How many bytes of the stream the slowest copy lacks. */
  long lag() {
    return open ? Math.max(0, lastWrite.getAsLong() - Math.max(0, leastOffset)) : 0;
  }

  @Override
  public boolean isBehind() {
    return open && !covers(lastWrite.getAsLong(), System.nanoTime());
  }

  @Override
  public @Nullable ErrorReply refusal() {
    return open ? null : LOST;
  }

  @Override
  public void whenCaughtUp(CommitBarrier.Listener listener) {
    waiting.add(new Waiting(lastWrite.getAsLong(), System.nanoTime(), listener));
  }

  private boolean covers(long offset, long madeAt) {
    return awaited.isEmpty() || (allHave(offset) && isLeased(madeAt));
  }

  private boolean allHave(long offset) {
    return leastOffset >= offset;
  }

  private boolean isLeased(long madeAt) {
    return madeAt - leastStamp < LEASE_NANOS;
  }
}
