package dev.vesper.persistence.aof;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.engine.Pause;
import dev.vesper.engine.write.CommandStream;
import dev.vesper.engine.write.CommitBarrier;
import dev.vesper.engine.write.Effects;
import dev.vesper.memory.Account;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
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
public final class AppendLog extends CommandStream implements CommitBarrier.Copy {

  private sealed interface Step {}

  private record Append(LogFiles files, List<Bytes> chunks, long end) implements Step {}

  private record Chore(DiskThread.Work work, Promise<Void> done) implements Step {}

  private record Waiting(long position, CommitBarrier.Listener listener) {}

  private static final Logger LOG = LoggerFactory.getLogger(AppendLog.class);

  private static final long RETRY_MILLIS = 500;
  private static final long MOST_QUEUED = 64 << 20;

  private final Config config;
  private final Loop loop;
  private final Effects effects;
  private final Pause pause;
  private final DiskThread thread;
  private final List<Runnable> progressListeners = new ArrayList<>();
  private final Account account;

  private final long mostQueued;
  private final Deque<Step> steps = new ArrayDeque<>();
  private final Deque<Waiting> waiting = new ArrayDeque<>();

  private final Predicate<Session> heldBack = this::waitsForRoom;

  private @Nullable LogFiles files;

  private boolean working;
  private boolean congested;

  private @Nullable String failure;

  // Positions in the stream of all bytes ever appended.
  private long queued;
  private long written;
  private long synced;

  public AppendLog(
      Config config, Loop loop, Effects effects, Pause pause, Account account, DiskThread thread) {
    super(loop, account);
    this.config = config;
    this.loop = loop;
    this.effects = effects;
    this.pause = pause;
    this.account = account;
    this.thread = thread;
    this.mostQueued = Math.min(MOST_QUEUED, account.budget().slack() / 2);
  }

  /** The listener hears of each write that ends, well or not. */
  void onProgress(Runnable listener) {
    progressListeners.add(listener);
  }

  @Override
  public @Nullable ErrorReply refusal() {
    return failure == null
        ? null
        : AppendOnlyFile.failing(failure + ". The write was applied, but is not on the disk yet.");
  }

  @Override
  public boolean isBehind() {
    return written < appended() && failure == null;
  }

  @Override
  public void whenCaughtUp(CommitBarrier.Listener listener) {
    waiting.add(new Waiting(appended(), listener));
  }

  @Override
  public void append(int database, Bytes[] command) {
    super.append(database, command);
    if (!congested && account.held() > mostQueued) {
      congested = true;
      pause.beginCongestion(heldBack);
    }
  }

  /** While the log fails, clients' writes are refused instead. */
  private boolean waitsForRoom(Session session) {
    return failure == null || session.isMaster();
  }

  @Override
  protected void flush() {
    pump();
  }

  /** From now on effects go to these files. */
  void attach(LogFiles target) {
    files = target;
    forgetSelection();
    effects.addSink(this);
  }

  void detach() {
    seal();
    files = null;
    effects.removeSink(this);
  }

  /** Runs work on the log's thread, after the effects so far and before any later ones. */
  Future<Void> enqueue(DiskThread.Work work) {
    seal();
    // The work may begin a new file, which must say what database it is about.
    forgetSelection();
    Promise<Void> done = Promise.promise();
    steps.add(new Chore(work, done));
    pump();
    return done.future();
  }

  /** As {@link #enqueue}, but fails rather than wait behind a write that is failing. */
  Future<Void> drain(DiskThread.Work work) {
    Promise<Void> logged = Promise.promise();
    await(error -> logged.complete(null, error == null ? null : new IOException(failure)));
    return logged.future().compose(done -> enqueue(work));
  }

  long appended() {
    return queued + waitingBytes();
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
    if (waitingBytes() > 0) {
      queued = appended();
      steps.add(new Append(Objects.requireNonNull(files), takeWaiting(), queued));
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
          config.get(PersistenceSettings.APPENDFSYNC) == PersistenceSettings.Fsync.ALWAYS;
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
      loop.later(() -> loop.submit(this::next));
    } else {
      next();
    }
    while (!waiting.isEmpty() && waiting.getFirst().position() <= written) {
      waiting.removeFirst().listener().passed(null);
    }
    progressListeners.forEach(Runnable::run);
  }

  private void failed(Append append, Throwable cause) {
    if (failure == null) {
      LOG.warn(
          "Cannot write the append-only file: {}. Writes are refused until it works again.",
          Disk.describe(cause));
    }
    failure = Disk.describe(cause);
    ErrorReply error = refusal();
    pause.review();
    while (!waiting.isEmpty()) {
      waiting.removeFirst().listener().passed(error);
    }
    if (append.files().equals(files)) {
      loop.after(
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
    progressListeners.forEach(Runnable::run);
  }

  private void next() {
    if (steps.remove() instanceof Append done) {
      account.release(RespWriter.weight(done.chunks()));
    }
    if (congested && account.held() <= mostQueued) {
      congested = false;
      pause.endCongestion(heldBack);
    }
    working = false;
    pump();
  }
}
