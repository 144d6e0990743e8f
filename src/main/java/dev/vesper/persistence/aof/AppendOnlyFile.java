package dev.vesper.persistence.aof;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.Gate;
import dev.vesper.command.Info;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.check.Gates;
import dev.vesper.engine.write.CommitBarrier;
import dev.vesper.engine.write.Effects;
import dev.vesper.persistence.disk.DataLocks;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.persistence.snapshot.Snapshots;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the log on and off, rewrites it, and refuses writes while it cannot keep its promise. */
public final class AppendOnlyFile {

  private static final Logger LOG = LoggerFactory.getLogger(AppendOnlyFile.class);
  private static final long URGENT_RETRY_MILLIS = 1000;
  private static final long RETRY_MILLIS = 60_000;
  private static final long POLL_MILLIS = 10;

  private final Config config;
  private final Loop loop;
  private final ServerClock time;
  private final Effects effects;
  private final Gates gates;
  private final Snapshots snapshots;
  private final Disk disk;
  private final DataLocks locks;
  private final AppendLog log;
  private final Syncer syncer;
  private final Gate failing = this::refusal;

  /** Null while nothing is logged. */
  private @Nullable LogFiles files;

  /** Whether a restart would find all the data in the files. */
  private boolean complete;

  /** Why the files cannot be trusted until they are rewritten, or null. */
  private @Nullable String damage;

  private @Nullable Future<Void> rewrite;

  /** The snapshot that the last rewrite took. */
  private Future<Void> base = Future.succeededFuture();

  private Future<Void> closed = Future.succeededFuture();
  private final List<Runnable> syncListeners = new ArrayList<>();
  private boolean scheduled;
  private LogEnd.Listener onEnd = end -> {};
  private boolean rewriteFailed;
  private long rewriteStartedAt;
  private long lastRewriteSeconds = -1;
  private long rewrites;
  private long attempts;

  /** The size of the files when they were last loaded or rewritten, and the log's position then. */
  private volatile long baseSize;

  private long basePosition;

  public AppendOnlyFile(
      Config config,
      Loop loop,
      ServerClock time,
      Effects effects,
      Gates gates,
      Snapshots snapshots,
      Disk disk,
      DataLocks locks,
      AppendLog log,
      DiskThread syncs) {
    this.config = config;
    this.loop = loop;
    this.time = time;
    this.effects = effects;
    this.gates = gates;
    this.snapshots = snapshots;
    this.disk = disk;
    this.locks = locks;
    this.log = log;
    log.onProgress(this::progress);
    this.syncer = new Syncer(config, time, log, syncs, this::progress, this::syncFailed);
  }

  static ErrorReply failing(String why) {
    return ErrorCode.MISCONF.reply("Errors writing to the AOF file: " + why);
  }

  public boolean isWanted() {
    return config.get(PersistenceSettings.APPENDONLY);
  }

  public boolean isRewriting() {
    return rewrite != null;
  }

  /** Whether the log is wanted and has no base yet. */
  public boolean isStarting() {
    return isWanted() && !complete;
  }

  /** How many times it has taken up its files, or begun to rewrite them. */
  public long attempts() {
    return attempts;
  }

  /** Goes on with the files that were just loaded. */
  public Future<Void> resume() {
    LogFiles loaded = new LogFiles(disk, Layout.of(config), onEnd);
    attempts++;
    files = loaded;
    complete = true;
    log.attach(loaded);
    return log.enqueue(
        () -> {
          loaded.resume();
          baseSize = loaded.size();
        });
  }

  /** Rewrites as soon as no other snapshot is under way. */
  public void schedule() {
    scheduled = true;
  }

  /** Brings the log in line with its settings, and does what is due. */
  public void maintain() {
    if (!isWanted() && (files != null || damage != null)) {
      damage = null;
      close();
    }
    boolean mayStart = rewrite == null && !snapshots.isBusy() && !effects.hasPending();
    if (mayStart && (scheduled || isRewriteDue())) {
      rewrite();
    }
    progress();
  }

  private boolean isRewriteDue() {
    boolean urgent = isStarting() || damage != null;
    if (rewriteFailed && now() - rewriteStartedAt < (urgent ? URGENT_RETRY_MILLIS : RETRY_MILLIS)) {
      return false;
    }
    long percentage = config.get(PersistenceSettings.AUTO_AOF_REWRITE_PERCENTAGE);
    boolean large = size() > config.get(PersistenceSettings.AUTO_AOF_REWRITE_MIN_SIZE);
    boolean grown = percentage > 0 && (size() - baseSize) * 100.0 >= (double) baseSize * percentage;
    return urgent || (files != null && log.failure() == null && large && grown);
  }

  /** Replaces the files with a snapshot of this moment. None may be under way. */
  public Future<Void> rewrite() {
    Layout layout = Layout.of(config);
    boolean fresh = files == null;
    LogFiles target = files == null ? new LogFiles(disk, layout, onEnd) : files;
    if (fresh && isWanted()) {
      files = target;
      log.attach(target);
    }
    attempts++;
    scheduled = false;
    rewriteStartedAt = now();
    DiskThread.Work prepare =
        () -> {
          locks.acquire(layout.lock());
          Files.createDirectories(layout.directory());
        };
    Future<Void> rotated =
        log.enqueue(
            () -> {
              if (fresh) {
                prepare.run();
                target.begin();
              }
              target.rotate();
            });
    long position = log.appended();
    String mends = damage;
    base = snapshots.write(layout.rewritten(), Map.of("aof-base", 1), true, prepare);
    Future<Void> done =
        Future.join(rotated, base)
            .compose(both -> log.enqueue(() -> baseSize = target.install(layout.rewritten())))
            .onSuccess(installed -> rewritten(target, position, mends))
            .recover(cause -> rewriteFailed(target, layout, cause))
            .eventually(
                () -> target.equals(files) ? Future.succeededFuture() : log.enqueue(target::close))
            .andThen(result -> rewrite = null);
    rewrite = done;
    return done;
  }

  private void rewritten(LogFiles target, long position, @Nullable String mends) {
    LOG.info("Rewrote the append-only file in {} ms.", now() - rewriteStartedAt);
    lastRewriteSeconds = (now() - rewriteStartedAt) / 1000;
    rewrites++;
    rewriteFailed = false;
    basePosition = position;
    if (target.equals(files) && Objects.equals(damage, mends)) {
      complete = true;
      damage = null;
      log.markSynced(position);
    }
    progress();
  }

  /** Fails once the snapshot is removed, so that the next rewrite's is not removed in its place. */
  private Future<Void> rewriteFailed(LogFiles target, Layout layout, Throwable cause) {
    if (!(cause instanceof CancellationException)) {
      LOG.warn("Could not rewrite the append-only file: {}.", Disk.describe(cause));
      rewriteFailed = true;
    }
    Future<Void> removed = log.enqueue(() -> Files.deleteIfExists(layout.rewritten()));
    if (target.equals(files) && !complete) {
      damage = Disk.describe(cause);
      close();
    }
    progress();
    return removed.transform(result -> Future.failedFuture(cause));
  }

  /** After a failed sync the system may have dropped the pages, and another sync proves nothing. */
  private void syncFailed(Throwable cause) {
    LOG.warn(
        "Could not sync the append-only file: {}. Writes are refused until it is rewritten.",
        Disk.describe(cause));
    damage = Disk.describe(cause) + " (at " + log.written() + " bytes)";
    progress();
  }

  /** Succeeds when the files have all effects so far, durably. A later rewrite may go on. */
  public Future<Void> sync() {
    return files != null && complete && damage == null ? log.drain(files::sync) : flush();
  }

  /** Succeeds when no rewrite is under way and the files have all effects so far, durably. */
  public Future<Void> flush() {
    return Future.future(this::flush);
  }

  private void flush(Promise<Void> done) {
    // A rewrite cannot end while it waits behind a failing write, which may begin to fail later.
    boolean writable = log.failure() == null;
    boolean lacking = isStarting() || damage != null;
    boolean mayStart = !snapshots.isBusy() && !effects.hasPending();
    if (writable && (rewrite != null || (lacking && !mayStart))) {
      loop.after(POLL_MILLIS, () -> flush(done));
    } else if (writable && lacking) {
      rewrite().onComplete(done);
    } else {
      (files == null ? closed.otherwiseEmpty() : log.drain(files::sync)).onComplete(done);
    }
  }

  /** Stops logging, and gives a rewrite up. Completes when no file is being changed any more. */
  public Future<Void> close() {
    LogFiles closing = files;
    files = null;
    complete = false;
    log.detach();
    if (closing != null) {
      closed = log.enqueue(closing::close);
      if (!base.isComplete()) {
        snapshots.cancel();
      }
    }
    return rewrite == null ? closed : rewrite.transform(ended -> closed);
  }

  /** The position that a client must wait for, for all its writes to be durable. */
  public long position() {
    return log.appended();
  }

  public boolean isDurable(long position) {
    return complete && damage == null && log.synced() >= position;
  }

  /** Whether a restart would find all that has been written, and more can be. */
  public boolean isSound() {
    return complete && trouble() == null;
  }

  /** Whether no effect is still on its way to the files. */
  public boolean hasWrittenAll() {
    return log.written() == log.appended();
  }

  /** Whether some of what was written may be gone, until the next rewrite. */
  public boolean isDamaged() {
    return damage != null;
  }

  /** Tells the listener, perhaps at once, when the effects so far are written or have failed. */
  public void whenWritten(CommitBarrier.Listener listener) {
    log.await(listener);
  }

  /** Before the files are opened. */
  public void onWritten(LogEnd.Listener listener) {
    onEnd = listener;
  }

  public void syncSoon() {
    syncer.request();
    progress();
  }

  /** The listener hears that more of the log may be durable. */
  public void onSynced(Runnable listener) {
    syncListeners.add(listener);
  }

  private void progress() {
    if (trouble() == null) {
      gates.open(failing);
    } else {
      gates.close(failing);
    }
    if (files != null && damage == null) {
      syncer.advance(files);
      syncListeners.forEach(Runnable::run);
    }
  }

  /** Why the log cannot be written or trusted, or null. */
  public @Nullable String trouble() {
    return log.failure() == null ? damage : log.failure();
  }

  private @Nullable ErrorReply refusal(Session session, Command command, Bytes[] args) {
    return isWanted() && Gate.needsDisk(session, command)
        ? failing(String.valueOf(trouble()))
        : null;
  }

  private long size() {
    return baseSize + Math.max(0, log.written() - basePosition);
  }

  private long now() {
    return time.millis();
  }

  public void describe(Info.Fields fields) {
    fields
        .add("aof_enabled", isWanted())
        .add("aof_rewrite_in_progress", isRewriting())
        .add("aof_rewrite_scheduled", scheduled || (isStarting() && !isRewriting()))
        .add("aof_last_rewrite_time_sec", lastRewriteSeconds)
        .add("aof_current_rewrite_time_sec", isRewriting() ? (now() - rewriteStartedAt) / 1000 : -1)
        .add("aof_last_bgrewrite_status", rewriteFailed ? "err" : "ok")
        .add("aof_rewrites", rewrites)
        .add("aof_last_write_status", trouble() == null ? "ok" : "err");
    if (isWanted()) {
      fields
          .add("aof_current_size", size())
          .add("aof_base_size", baseSize)
          .add("aof_buffer_length", log.appended() - log.written());
    }
  }
}
