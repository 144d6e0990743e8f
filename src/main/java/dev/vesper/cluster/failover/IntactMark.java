package dev.vesper.cluster.failover;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.vesper.cluster.map.NodeFile;
import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.persistence.aof.Layout;
import dev.vesper.persistence.aof.LogEnd;
import dev.vesper.persistence.disk.AtomicFile;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.replication.ShardReplication.Position;
import io.vertx.core.Future;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file beside the log which says that the log has every write that this copy has acknowledged.
 * Only such a copy may become the primary.
 *
 * <pre>
 * increment length BOOTED boot-id
 * increment length SYNCED
 * increment length STOPPED [stream offset database]
 * </pre>
 *
 * <p>A power cut takes what was not synced, so the mark counts only on the same boot of the kernel,
 * under {@code appendfsync always}, or after a clean stop. The two numbers follow the log's end, so
 * that a log which has been cut short is found out in any case.
 */
public final class IntactMark implements LogEnd.Listener {
  /** What a node finds at its start. The position is that of the data in its primary's stream. */
  public record Found(boolean intact, String boot, @Nullable Position position) {}

  private static final Logger LOG = LoggerFactory.getLogger(IntactMark.class);
  private static final Path BOOT_ID = Path.of("/proc/sys/kernel/random/boot_id");
  private static final int DIGITS = 19;

  private final Path path;
  private final Disk disk;
  private final DiskThread thread;
  private final String whileRunning;
  private boolean intact;
  private boolean written;
  private boolean writing;
  private long removals;

  // Shared with the log's thread.
  private LogEnd end = new LogEnd(0, 0);
  private @Nullable FileChannel file;

  IntactMark(Config config, Disk disk, DiskThread thread, Found found) {
    this.path = path(config);
    this.disk = disk;
    this.thread = thread;
    this.intact = found.intact();
    boolean syncs = config.get(PersistenceSettings.APPENDFSYNC) == PersistenceSettings.Fsync.ALWAYS;
    this.whileRunning = syncs ? "SYNCED" : "BOOTED " + found.boot();
  }

  private static Path path(Config config) {
    Layout layout = Layout.of(config);
    return layout.directory().resolve(layout.prefix() + ".intact");
  }

  /** Blocks. Must come before the log is loaded, which cuts off a torn end. */
  public static Found read(Config config) {
    String boot = bootId();
    try {
      List<String> words = List.of(Files.readString(path(config), US_ASCII).strip().split(" ", -1));
      boolean vouched =
          switch (words.get(2)) {
            case "SYNCED", "STOPPED" -> true;
            default -> words.get(3).equals(boot);
          };
      LogEnd end = new LogEnd(Long.parseLong(words.get(0)), Long.parseLong(words.get(1)));
      if (vouched && end.isIn(Layout.of(config))) {
        return new Found(true, boot, words.size() == 6 ? position(words) : null);
      }
      LOG.warn(
          "The log may have lost its last writes, so this copy must catch up before it can be a primary.");
    } catch (IOException | RuntimeException missingOrDamaged) {
      // Nothing vouches for the data.
    }
    return new Found(false, boot, null);
  }

  private static Position position(List<String> words) {
    return new Position(words.get(3), Long.parseLong(words.get(4)), Integer.parseInt(words.get(5)));
  }

  /** Where the system does not tell, each start counts as a boot. */
  private static String bootId() {
    try {
      return Files.readString(BOOT_ID).strip();
    } catch (IOException e) {
      return NodeFile.newId();
    }
  }

  boolean isIntact() {
    return intact;
  }

  /** Whether the file speaks of this run. Until it does, nothing may be acknowledged. */
  boolean isWritten() {
    return written;
  }

  /** The log has all that was acknowledged so far. The action runs if and when the file says so. */
  void write(Runnable then) {
    if (written || writing) {
      return;
    }
    writing = true;
    long before = removals;
    thread
        .run(() -> replace(whileRunning, true))
        .onComplete(
            result -> {
              writing = false;
              if (result.succeeded() && removals == before) {
                intact = true;
                written = true;
                then.run();
              }
            });
  }

  void remove() {
    if (intact || writing) {
      intact = false;
      written = false;
      removals++;
      thread
          .run(
              () -> {
                close();
                Files.deleteIfExists(path);
                disk.syncDirectory(Objects.requireNonNull(path.getParent()));
              })
          .onFailure(
              cause ->
                  LOG.error(
                      "Cannot remove {}: {}. Remove it before this node starts again.",
                      path,
                      Disk.describe(cause)));
    }
  }

  /** What to do once the log is synced and closed. */
  DiskThread.Work atCleanStop(@Nullable Position position) {
    if (!intact) {
      return () -> {};
    }
    String where =
        position == null
            ? ""
            : " " + position.id() + " " + position.offset() + " " + position.database();
    return () -> replace("STOPPED" + where, false);
  }

  @Override
  public synchronized void reached(LogEnd latest) {
    end = latest;
    try {
      if (file != null) {
        file.write(ByteBuffer.wrap(numbers()), 0);
      }
    } catch (IOException e) {
      // The numbers that are there are still true.
    }
  }

  /** Closes the file, and leaves it as it is. */
  Future<Void> release() {
    return thread.run(this::close);
  }

  private synchronized void close() throws IOException {
    FileChannel open = file;
    file = null;
    if (open != null) {
      open.close();
    }
  }

  private synchronized void replace(String state, boolean follows) throws IOException {
    close();
    try (AtomicFile next = new AtomicFile(disk, path)) {
      next.write(numbers());
      next.write((" " + state + "\n").getBytes(US_ASCII));
      next.commit();
    }
    file = follows ? FileChannel.open(path, StandardOpenOption.WRITE) : null;
  }

  /** Of a fixed width, to be overwritten in place. */
  private byte[] numbers() {
    return (padded(end.sequence()) + " " + padded(end.length())).getBytes(US_ASCII);
  }

  private static String padded(long number) {
    String digits = Long.toString(number);
    return "0".repeat(DIGITS - digits.length()) + digits;
  }
}
