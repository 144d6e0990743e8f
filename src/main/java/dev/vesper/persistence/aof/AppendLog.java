package dev.vesper.persistence.aof;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.engine.Effects;
import dev.vesper.engine.Server;
import dev.vesper.memory.Account;
import dev.vesper.memory.Meter;
import dev.vesper.memory.Use;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.resp.wire.RespWriter;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Queues effects for the log's thread, and tells replies when they may leave.
 *
 * <p>One write is under way at a time, and whatever comes meanwhile goes into the next, so
 * concurrent clients share a write and its sync. A write that fails stays first in line and is
 * tried again until the disk has room.
 */
public final class AppendLog implements Effects.Sink {
  /** Hears that all effects before some point are logged, or, with an error, that they are not. */
  @FunctionalInterface
  public interface Listener {
    void logged(@Nullable String error);
  }

  private sealed interface Step {}

  private record Append(LogFiles files, List<Bytes> chunks, long end) implements Step {}

  private record Chore(DiskThread.Work work, Promise<Void> done) implements Step {}

  private record Waiting(long position, Listener listener) {}

  private static final Logger LOG = LoggerFactory.getLogger(AppendLog.class);
  private static final Bytes SELECT = Bytes.of("SELECT");
  private static final long RETRY_MILLIS = 500;
  private static final long MOST_QUEUED = 64 << 20;

  private final Server server;
  private final DiskThread thread;
  private final Runnable onProgress;
  private final Account account;
  private final RespWriter buffer;
  private final long mostQueued;
  private final Deque<Step> steps = new ArrayDeque<>();
  private final Deque<Waiting> waiting = new ArrayDeque<>();

  private @Nullable LogFiles files;
  private int selected = -1;
  private boolean pumpPlanned;
  private boolean working;
  private boolean congested;
  private long whole;
  private @Nullable String failure;

  // Positions in the stream of all bytes ever appended.
  private long queued;
  private long written;
  private long synced;

  AppendLog(Server server, DiskThread thread, Runnable onProgress) {
    this.server = server;
    this.thread = thread;
    this.onProgress = onProgress;
    this.account = server.ledger().open(Use.LOG);
    this.buffer = new RespWriter(Meter.counting(account::charge));
    this.mostQueued = Math.min(MOST_QUEUED, server.ledger().budget().slack() / 2);
  }

  /** The reply to a write that the log cannot take at present, or null. */
  public @Nullable String refusal() {
    return failure == null
        ? null
        : AppendOnlyFile.FAILING + failure + ". The write was applied, but is not on the disk yet.";
  }

  @Override
  public void mark() {
    whole = buffer.size();
  }

  @Override
  public void rollBack() {
    buffer.truncate(whole);
    selected = -1;
  }

  /** Whether a reply must wait, since it may tell of a write that is not logged yet. */
  public boolean isBehind() {
    return written < appended() && failure == null;
  }

  /** Only while {@link #isBehind()}. Listeners hear in the order in which they came. */
  public void whenLogged(Listener listener) {
    waiting.add(new Waiting(appended(), listener));
  }

  @Override
  public void append(int database, Bytes[] command) {
    if (database != selected) {
      selected = database;
      buffer.command(new Bytes[] {SELECT, Bytes.of(database)});
    }
    buffer.command(command);
    if (!congested && account.held() > mostQueued) {
      congested = true;
      // While the log fails, clients' writes are refused instead.
      server.scheduler().holdWritesOf(session -> failure == null || session.isMaster());
    }
    if (!pumpPlanned) {
      pumpPlanned = true;
      // The commands of other clients that have come in this turn go first, and share the write.
      server
          .loop()
          .submit(
              () -> {
                pumpPlanned = false;
                pump();
              });
    }
  }

  /** From now on effects go to these files. */
  void attach(LogFiles target) {
    files = target;
    selected = -1;
    server.effects().addSink(this);
  }

  void detach() {
    seal();
    files = null;
    server.effects().removeSink(this);
  }

  /** Runs work on the log's thread, after the effects so far and before any later ones. */
  Future<Void> enqueue(DiskThread.Work work) {
    seal();
    // The work may begin a new file, which must say what database it is about.
    selected = -1;
    Promise<Void> done = Promise.promise();
    steps.add(new Chore(work, done));
    pump();
    return done.future();
  }

  /** As {@link #enqueue}, but fails rather than wait behind a write that is failing. */
  Future<Void> drain(DiskThread.Work work) {
    Promise<Void> logged = Promise.promise();
    Listener listener =
        error -> logged.complete(null, error == null ? null : new IOException(failure));
    if (isBehind()) {
      whenLogged(listener);
    } else {
      listener.logged(failure);
    }
    return logged.future().compose(done -> enqueue(work));
  }

  long appended() {
    return queued + buffer.size();
  }

  long written() {
    return written;
  }

  long synced() {
    return synced;
  }

  void markSynced(long position) {
    synced = Math.max(synced, position);
  }

  /** Why writes are failing, or null. */
  @Nullable String failure() {
    return failure;
  }

  private void seal() {
    if (buffer.size() > 0) {
      queued = appended();
      steps.add(new Append(Objects.requireNonNull(files), buffer.handOver(), queued));
    }
  }

  private void pump() {
    if (working) {
      return;
    }
    if (steps.isEmpty()) {
      seal();
    }
    Step step = steps.peek();
    working = step != null;
    if (step instanceof Append append) {
      boolean sync =
          server.config().get(PersistenceSettings.APPENDFSYNC) == PersistenceSettings.Fsync.ALWAYS;
      thread
          .run(() -> append.files().append(append.chunks(), sync))
          .onComplete(done -> appended(append, sync), cause -> failed(append, cause));
    } else if (step instanceof Chore chore) {
      thread
          .run(chore.work())
          .onComplete(
              result -> {
                next();
                chore.done().handle(result);
              });
    }
  }

  private void appended(Append append, boolean sync) {
    if (failure != null) {
      LOG.info("The append-only file can be written again.");
      failure = null;
    }
    written = append.end();
    markSynced(sync ? written : 0);
    if (sync && (waiting.size() > 1 || isBehind())) {
      // The clients that get their replies now can still join the next sync, if it waits a turn.
      server.loop().later(() -> server.loop().submit(this::next));
    } else {
      next();
    }
    while (!waiting.isEmpty() && waiting.getFirst().position() <= written) {
      waiting.removeFirst().listener().logged(null);
    }
    onProgress.run();
  }

  private void failed(Append append, Throwable cause) {
    if (failure == null) {
      LOG.warn(
          "Cannot write the append-only file: {}. Writes are refused until it works again.",
          Disk.describe(cause));
    }
    failure = Disk.describe(cause);
    String error = refusal();
    server.scheduler().releaseStalled();
    while (!waiting.isEmpty()) {
      waiting.removeFirst().listener().logged(error);
    }
    if (append.files().equals(files)) {
      server
          .loop()
          .after(
              RETRY_MILLIS,
              () -> {
                working = false;
                pump();
              });
    } else {
      // The log has been turned off, and nothing more is promised.
      failure = null;
      written = append.end();
      next();
    }
    onProgress.run();
  }

  private void next() {
    if (steps.remove() instanceof Append done) {
      account.release(RespWriter.weight(done.chunks()));
    }
    if (congested && account.held() <= mostQueued) {
      congested = false;
      server.scheduler().holdWritesOf(null);
    }
    working = false;
    pump();
  }
}
