package dev.vesper.persistence.snapshot;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.Gate;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.SaveRule;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.check.Gates;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.persistence.disk.DataLocks;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The server's {@code dump.rdb}: when it is saved, and how that went. */
public final class DumpFile {
  private static final Logger LOG = LoggerFactory.getLogger(DumpFile.class);
  private static final long RETRY_MILLIS = 5000;
  private static final ErrorReply FAILING =
      ErrorCode.MISCONF.reply(
          "Redis is configured to save RDB snapshots, but it's currently unable to persist to"
              + " disk. Commands that may modify the data set are disabled, because this instance is"
              + " configured to report errors during writes if RDB snapshotting fails"
              + " (stop-writes-on-bgsave-error option). Please check the Redis logs for details about"
              + " the RDB error.");

  private final Config config;
  private final ServerClock time;
  private final Keyspace keyspace;
  private final Gates gates;
  private final Snapshots snapshots;
  private final DataLocks locks;
  private final Gate failing = this::refusal;

  private long savedChanges;
  private long savedAt;
  private long triedAt;
  private long lastSeconds = -1;
  private long saves;
  private long attempts;
  private boolean saving;
  private boolean scheduled;
  private boolean failed;

  public DumpFile(
      Config config,
      ServerClock time,
      Keyspace keyspace,
      Gates gates,
      Snapshots snapshots,
      DataLocks locks) {
    this.config = config;
    this.time = time;
    this.keyspace = keyspace;
    this.gates = gates;
    this.snapshots = snapshots;
    this.locks = locks;
    this.savedAt = now();
  }

  public static Path path(Config config) {
    return config.get(PersistenceSettings.DIR).resolve(config.get(PersistenceSettings.DBFILENAME));
  }

  public boolean hasRules() {
    return !config.get(PersistenceSettings.SAVE).isEmpty();
  }

  public boolean isSaving() {
    return saving;
  }

  /** How many saves have begun. */
  public long attempts() {
    return attempts;
  }

  public long savedAtSeconds() {
    return savedAt / 1000;
  }

  /** What was loaded needs no saving. */
  public void markClean() {
    savedChanges = keyspace.changes();
  }

  /** Saves as soon as no other snapshot is under way. */
  public void schedule() {
    scheduled = true;
  }

  /** Ends the save under way, or else drops a scheduled one. False if there is neither. */
  public boolean cancel() {
    boolean any = saving || scheduled;
    if (saving) {
      snapshots.cancel("it was cancelled");
    } else {
      scheduled = false;
    }
    return any;
  }

  /** Starts a save if one is scheduled or a rule asks for it. */
  public void saveIfDue() {
    if (!snapshots.isBusy() && (scheduled || isDueByRule())) {
      saveInBackground();
    }
  }

  private boolean isDueByRule() {
    if (failed && now() - triedAt < RETRY_MILLIS) {
      return false;
    }
    for (SaveRule rule : config.get(PersistenceSettings.SAVE)) {
      // A failed save is tried again, or writes would stay refused until a rule next came due.
      if (failed
          || (unsavedChanges() >= rule.changes() && (now() - savedAt) / 1000 >= rule.seconds())) {
        return true;
      }
    }
    return false;
  }

  /** Nobody waits for the outcome, so a failure makes the server refuse writes. */
  public void saveInBackground() {
    save().onFailure(cause -> setFailed(failed || !(cause instanceof CancellationException)));
  }

  /** No snapshot may be under way. */
  public Future<Void> save() {
    Path path = path(config);
    long changes = keyspace.changes();
    attempts++;
    saving = true;
    scheduled = false;
    triedAt = now();
    return snapshots
        .write(path, Map.of(), true, () -> locks.acquire(path))
        .andThen(
            result -> {
              saving = false;
              lastSeconds = (now() - triedAt) / 1000;
              if (result.failed()) {
                LOG.warn(
                    "Could not save {}: {}. The file is as it was.",
                    path,
                    Disk.describe(result.cause()));
                return;
              }
              LOG.info("Saved {} in {} ms.", path, now() - triedAt);
              savedChanges = changes;
              savedAt = now();
              saves++;
              setFailed(false);
            });
  }

  private void setFailed(boolean value) {
    failed = value;
    if (failed) {
      gates.close(failing);
    } else {
      gates.open(failing);
    }
  }

  private @Nullable ErrorReply refusal(Session session, Command command, Bytes[] args) {
    boolean stops = hasRules() && config.get(PersistenceSettings.STOP_WRITES_ON_BGSAVE_ERROR);
    return stops && Gate.needsDisk(session, command) ? FAILING : null;
  }

  private long unsavedChanges() {
    return keyspace.changes() - savedChanges;
  }

  private long now() {
    return time.millis();
  }

  public void describe(Info.Fields fields) {
    fields
        .add("rdb_changes_since_last_save", unsavedChanges())
        .add("rdb_bgsave_in_progress", saving)
        .add("rdb_last_save_time", savedAtSeconds())
        .add("rdb_last_bgsave_status", failed ? "err" : "ok")
        .add("rdb_last_bgsave_time_sec", lastSeconds)
        .add("rdb_current_bgsave_time_sec", saving ? (now() - triedAt) / 1000 : -1)
        .add("rdb_saves", saves);
  }
}
