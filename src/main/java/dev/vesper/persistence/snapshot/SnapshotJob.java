package dev.vesper.persistence.snapshot;

import dev.vesper.command.Loop;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.keyspace.Snapshot;
import dev.vesper.keyspace.SnapshotBatch;
import dev.vesper.memory.Account;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import dev.vesper.persistence.disk.DiskThread;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds one snapshot to its file.
 *
 * <p>The walk takes one step on each turn of the event loop, and only while few batches wait for
 * the disk. So clients are held up by one step at most, and the copies take little memory.
 */
final class SnapshotJob {
  private static final Logger LOG = LoggerFactory.getLogger(SnapshotJob.class);
  private static final int MOST_WAITING = 4;

  private final Loop loop;
  private final DiskThread thread;
  private final SnapshotFile file;
  private final Snapshot snapshot;
  private final Account account;

  /** Apart from the disk thread's queue, so that they can be dropped while the disk stalls. */
  private final Queue<SnapshotBatch> batches = new ConcurrentLinkedQueue<>();

  private final Promise<Void> done = Promise.promise();
  private @Nullable Throwable failure;
  private int waiting;
  private boolean stepPlanned;
  private boolean closing;

  SnapshotJob(Loop loop, Keyspace keyspace, Ledger ledger, DiskThread thread, SnapshotFile file) {
    this.loop = loop;
    this.thread = thread;
    this.file = file;
    this.account = ledger.open(Use.SNAPSHOT);
    this.snapshot = keyspace.snapshot(account, this::write);
    if (!file.takesKeys()) {
      snapshot.abandon();
    }
  }

  Future<Void> start(DiskThread.Work open) {
    submit(open, () -> {});
    return done.future().andThen(result -> account.close());
  }

  /** Too late once the file is being committed. */
  void cancel(Throwable cause) {
    if (failure == null && !closing) {
      failure = cause;
      snapshot.abandon();
      file.abandon();
      for (SnapshotBatch batch = batches.poll(); batch != null; batch = batches.poll()) {
        batch.release();
      }
    }
  }

  /** Frees now all that the snapshot holds, but for a batch that is being written. */
  void giveUp() {
    if (failure == null && !closing) {
      LOG.warn(
          "Giving up a snapshot, as the memory budget has no room for the {} MB that writes have made it keep.",
          account.held() >> 20);
      cancel(new IOException("there is too little memory for the writes during the snapshot"));
      while (!snapshot.isDone()) {
        snapshot.step();
      }
      loop.submit(this::advance);
    }
  }

  private void write(SnapshotBatch next) {
    batches.add(next);
    AtomicReference<@Nullable SnapshotBatch> taken = new AtomicReference<>();
    submit(
        () -> {
          SnapshotBatch batch = batches.poll();
          taken.set(batch);
          if (batch != null) {
            file.write(batch);
          }
        },
        () -> Optional.ofNullable(taken.get()).ifPresent(SnapshotBatch::release));
  }

  private void submit(DiskThread.Work work, Runnable after) {
    waiting++;
    thread
        .run(work)
        .onComplete(
            result -> {
              waiting--;
              after.run();
              if (result.failed()) {
                cancel(result.cause());
              }
              advance();
            });
  }

  private void advance() {
    if (!snapshot.isDone()) {
      if (!stepPlanned && waiting < MOST_WAITING) {
        stepPlanned = true;
        loop.later(this::step);
      }
    } else if (waiting == 0 && !closing) {
      closing = true;
      thread
          .run(file::close)
          .onComplete(closed -> done.complete(null, failure == null ? closed.cause() : failure));
    }
  }

  private void step() {
    stepPlanned = false;
    try {
      snapshot.step();
    } catch (OutOfMemoryError e) {
      cancel(e);
    }
    advance();
  }
}
