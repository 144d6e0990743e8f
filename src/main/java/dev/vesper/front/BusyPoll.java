package dev.vesper.front;

import io.netty.channel.EventLoop;
import io.netty.channel.SingleThreadEventLoop;
import java.util.function.IntSupplier;

/**
 * Keeps an event loop polling for a moment after a read, instead of going to sleep.
 *
 * <p>To sleep and be woken costs both sides more than a command does. Polling pays only if the next
 * request comes in time, so each miss doubles the number of reads after which it is not tried.
 */
final class BusyPoll {
  private static final int MOST_SKIPPED = 256;

  private final SingleThreadEventLoop loop;
  private final IntSupplier micros;

  // A waiting task keeps Netty from sleeping, but it runs all that come before it polls. So these
  // two take turns: one as a task, and one when the tasks are done.
  private final Runnable inTurn;
  private final Runnable afterTurn = this::afterTurn;

  private boolean polling;
  private boolean heard;
  private boolean paidOff;
  private long quietSince;
  private int toSkip;
  private int skipAfterMiss = 1;

  BusyPoll(EventLoop loop, IntSupplier micros) {
    this.loop = (SingleThreadEventLoop) loop;
    this.micros = micros;
    this.inTurn = () -> this.loop.executeAfterEventLoopIteration(afterTurn);
  }

  /** A socket has been read. */
  void onRead() {
    heard = true;
    if (polling) {
      return;
    }
    if (toSkip > 0) {
      toSkip--;
    } else if (micros.getAsInt() > 0) {
      polling = true;
      paidOff = false;
      quietSince = 0;
      loop.execute(inTurn);
    }
  }

  boolean isPolling() {
    return polling;
  }

  private void afterTurn() {
    long now = System.nanoTime();
    if (heard) {
      heard = false;
      paidOff |= quietSince != 0;
      quietSince = now;
    } else if (now - quietSince > micros.getAsInt() * 1000L) {
      polling = false;
      skipAfterMiss = paidOff ? 1 : Math.min(MOST_SKIPPED, skipAfterMiss * 2);
      toSkip = skipAfterMiss - 1;
    }
    if (polling && !loop.isShuttingDown()) {
      loop.execute(inTurn);
    }
  }
}
