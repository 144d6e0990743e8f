package dev.vesper.persistence.snapshot;

import dev.vesper.command.FunctionLibraries;
import dev.vesper.command.Loop;
import dev.vesper.command.ModuleStates;
import dev.vesper.config.Config;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Ledger;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.rdb.ValueFormats;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Writes the keyspace to a file, as it is at one moment. There is one snapshot at a time. */
public final class Snapshots {
  private final Config config;
  private final ValueFormats formats;
  private final Loop loop;
  private final Keyspace keyspace;
  private final Ledger ledger;
  private final FunctionLibraries libraries;
  private final ModuleStates modules;
  private final Disk disk;
  private final DiskThread thread;
  private @Nullable SnapshotJob job;
  private Future<Void> finished = Future.succeededFuture();

  public Snapshots(
      Config config,
      ValueFormats formats,
      Loop loop,
      Keyspace keyspace,
      Ledger ledger,
      FunctionLibraries libraries,
      ModuleStates modules,
      Disk disk,
      DiskThread thread) {
    this.config = config;
    this.formats = formats;
    this.loop = loop;
    this.keyspace = keyspace;
    this.ledger = ledger;
    this.libraries = libraries;
    this.modules = modules;
    this.disk = disk;
    this.thread = thread;
  }

  /** Frees the memory of the snapshot under way, if there is one. */
  public void giveUp() {
    if (job != null) {
      job.giveUp();
    }
  }

  public boolean isBusy() {
    return job != null;
  }

  /**
   * Takes the snapshot now, which must be between two commands' effects.
   *
   * @param facts auxiliary fields beyond the usual ones
   * @param withKeys false for a file of the function libraries alone
   * @param prepare runs on the disk thread before the file is opened
   */
  public Future<Void> write(
      Path target, Map<String, Object> facts, boolean withKeys, DiskThread.Work prepare) {
    return write(target, facts, withKeys, false, prepare);
  }

  /** The same, and for Valkey 9 in its own version where it would refuse Redis's. */
  public Future<Void> write(
      Path target,
      Map<String, Object> facts,
      boolean withKeys,
      boolean forValkey,
      DiskThread.Work prepare) {
    SnapshotFile file =
        new SnapshotFile(config, formats, keyspace, libraries, modules, facts, withKeys, forValkey);
    SnapshotJob started = new SnapshotJob(loop, keyspace, ledger, thread, file);
    job = started;
    Future<Void> written =
        started.start(
            () -> {
              prepare.run();
              file.open(disk, target);
            });
    finished = written.andThen(result -> job = null);
    return finished;
  }

  /** Succeeds when the snapshot under way, if any, has ended in any way. */
  public Future<Void> whenIdle() {
    return finished.otherwiseEmpty();
  }

  public void cancel() {
    cancel("the server is stopping");
  }

  void cancel(String why) {
    if (job != null) {
      job.cancel(new CancellationException(why));
    }
  }
}
