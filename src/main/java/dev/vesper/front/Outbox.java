package dev.vesper.front;

import dev.vesper.bus.BusMessage;
import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Account;
import dev.vesper.memory.SpareArrays;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * One connection's replies, on their way into its socket.
 *
 * <p>The socket gets a window at a time, so that a long backlog is not copied off the heap. What it
 * has been given and the system has not taken is direct memory, and counts in the client's account.
 */
final class Outbox {
  private final Wire wire;
  private final Account account;
  private final DirectMemory direct;
  private final LongConsumer onWritten;
  private final Deque<Bytes> backlog = new ArrayDeque<>(2);
  private long unconfirmed;
  private long unwritten;

  /** What the account holds for that: as much, or the blobs that it keeps from being freed. */
  private long charged;

  private boolean dropped;
  private boolean waiting;
  private boolean closing;

  Outbox(Wire wire, Account account, DirectMemory direct, LongConsumer onWritten) {
    this.wire = wire;
    this.account = account;
    this.direct = direct;
    this.onWritten = onWritten;
  }

  void add(List<Bytes> chunks, boolean last) {
    for (int i = 0; i < chunks.size(); i++) {
      backlog.add(chunks.get(i));
    }
    closing |= last;
    if (dropped) {
      drop();
    }
    pump();
  }

  /** The socket is closed, or is about to be. */
  void drop() {
    backlog.forEach(Bytes::release);
    backlog.clear();
    countUnwritten(0, 0);
    waiting = true;
    dropped = true;
  }

  private void pump() {
    while (!waiting && !backlog.isEmpty()) {
      long weight = 0;
      long blobs = 0;
      for (long given = 0; BusMessage.fitsWindow(backlog.peek(), given, BusMessage.WINDOW); ) {
        Bytes chunk = backlog.remove();
        try {
          wire.write(chunk);
        } finally {
          chunk.release();
        }
        given += chunk.length();
        unconfirmed += chunk.length();
        weight += chunk.weight();
        if (chunk instanceof Blob) {
          blobs += chunk.weight();
        } else {
          SpareArrays.JVM.give(chunk.array());
        }
      }
      countUnwritten(wire.flush(), blobs);
      account.release(weight);
      if (unwritten > 0) {
        waiting = true;
        wire.whenWritten(this::onDrained);
        direct.enforce();
      } else {
        confirm();
      }
    }
    if (closing && !waiting) {
      wire.close();
    }
  }

  private void onDrained() {
    countUnwritten(0, 0);
    waiting = dropped;
    confirm();
    pump();
  }

  private void confirm() {
    if (unconfirmed >= BusMessage.WINDOW) {
      onWritten.accept(unconfirmed);
      unconfirmed = 0;
    }
  }

  private void countUnwritten(long bytes, long blobs) {
    if (bytes != unwritten) {
      long held = bytes == 0 ? 0 : Math.max(bytes, blobs);
      account.charge(held - charged);
      charged = held;
      direct.count(wire, bytes - unwritten, bytes > 0);
      unwritten = bytes;
    }
  }
}
