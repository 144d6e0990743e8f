package dev.vesper.persistence.aof;

import dev.vesper.bytes.Bytes;
import dev.vesper.persistence.aof.Manifest.Part;
import dev.vesper.persistence.disk.Disk;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The log on the disk. Only the log's thread uses it, but for {@link #sync}.
 *
 * <p>A rewrite has two steps here. {@link #rotate} starts a new increment at the moment of the
 * snapshot, and {@link #install} makes that snapshot the base and drops all that came before. After
 * a crash or a failure at any point, the manifest lists files that hold everything.
 */
final class LogFiles {
  private static final Logger LOG = LoggerFactory.getLogger(LogFiles.class);

  private final Disk disk;
  private final Layout layout;
  private final LogEnd.Listener onEnd;

  /** What the manifest on the disk lists, as far as is sure. */
  private Manifest manifest = Manifest.EMPTY;

  /** False while the listed files lack some of the data, so that only a new base can mend that. */
  private boolean current;

  private @Nullable Part increment;
  private volatile @Nullable FileChannel channel;
  private long length;

  /** An append that failed, and may have left bytes past that length. */
  private @Nullable List<Bytes> torn;

  private boolean mayBeListed;
  private boolean closed;

  LogFiles(Disk disk, Layout layout, LogEnd.Listener onEnd) {
    this.onEnd = onEnd;
    this.disk = disk;
    this.layout = layout;
  }

  /** Goes on with the files that were just loaded. */
  void resume() throws IOException {
    manifest = Manifest.read(layout.manifest());
    current = true;
    Part last = manifest.parts().get(manifest.parts().size() - 1);
    if (last.isIncrement()) {
      switchTo(last, disk.open(layout.path(last)));
    } else {
      rotate();
    }
    tellEnd();
    deleteHistory();
  }

  /** Begins a log that replaces any old one, once it has its base. */
  void begin() throws IOException {
    Files.createDirectories(layout.directory());
    disk.syncDirectory(Objects.requireNonNull(layout.directory().getParent()));
    if (Files.exists(layout.manifest())) {
      manifest = Manifest.read(layout.manifest());
    }
  }

  /** Writes all the bytes. After a failure the same list may be tried again, and no other. */
  @SuppressWarnings("ReferenceEquality") // A later append may have the same bytes.
  void append(List<Bytes> chunks, boolean sync) throws IOException {
    FileChannel file = channel;
    if (file == null) {
      // The log could not be begun. Its next attempt starts from a snapshot that has these writes.
      return;
    }
    if (torn == chunks) {
      file.truncate(length);
    } else {
      requireNoGap();
    }
    torn = chunks;
    long end = length;
    for (Bytes chunk : chunks) {
      disk.write(file, chunk);
      end += chunk.length();
    }
    if (sync) {
      disk.sync(file);
    }
    length = end;
    torn = null;
    tellEnd();
  }

  private void tellEnd() {
    if (current && increment != null) {
      onEnd.reached(new LogEnd(increment.sequence(), length));
    }
  }

  /** A log that is being turned off gives a failed write up. What follows depends on that one. */
  private void requireNoGap() throws IOException {
    if (torn != null) {
      throw new IOException("an earlier write is missing");
    }
  }

  /** Syncs what was appended before. Another thread may do this while the log's thread writes. */
  void sync() throws IOException {
    FileChannel file = channel;
    try {
      if (file != null) {
        disk.sync(file);
      }
    } catch (ClosedChannelException rotated) {
      // A file is synced before it is closed.
    }
  }

  /** Starts a new increment. After a failure the old one goes on. */
  void rotate() throws IOException {
    requireNoGap();
    sync();
    Part next = unused(layout::increment, Manifest.INCREMENT);
    FileChannel file = disk.open(layout.path(next));
    try {
      disk.syncDirectory(layout.directory());
      if (current) {
        manifest.with(next).write(disk, layout.manifest());
        manifest = manifest.with(next);
      }
    } catch (IOException e) {
      file.close();
      undoRotation(next, e);
      throw e;
    }
    switchTo(next, file);
  }

  /** The new manifest may be in place although its write failed, and then needs its empty file. */
  private void undoRotation(Part next, IOException failure) {
    try {
      if (!current || !Manifest.read(layout.manifest()).parts().contains(next)) {
        Files.deleteIfExists(layout.path(next));
      }
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
  }

  /** Makes the snapshot that was taken at the last rotation the base, and returns its size. */
  long install(Path snapshot) throws IOException {
    if (closed) {
      // Its increment may be gone, and the directory may be another server's by now.
      throw new CancellationException("the log was turned off");
    }
    Part base = unused(layout::base, Manifest.BASE);
    disk.rename(snapshot, layout.path(base));
    disk.syncDirectory(layout.directory());
    Manifest next = manifest.replacedBy(List.of(base, Objects.requireNonNull(increment)));
    mayBeListed = true;
    next.write(disk, layout.manifest());
    manifest = next;
    current = true;
    tellEnd();
    deleteHistory();
    return Files.size(layout.path(base));
  }

  /** Replaced files stay listed until they are gone, so that a crash cannot leave them behind. */
  private void deleteHistory() {
    if (manifest.history().isEmpty()) {
      return;
    }
    try {
      for (Part part : manifest.history()) {
        Files.deleteIfExists(layout.path(part));
      }
      manifest = new Manifest(manifest.parts(), List.of());
      manifest.write(disk, layout.manifest());
    } catch (IOException e) {
      LOG.warn(
          "Could not clear away the log's old files: {}. The next rewrite tries again.",
          Disk.describe(e));
    }
  }

  /** The bytes in the listed files. */
  long size() throws IOException {
    long size = 0;
    for (Part part : manifest.parts()) {
      size += Files.size(layout.path(part));
    }
    return size;
  }

  void close() throws IOException {
    closed = true;
    try (FileChannel file = channel) {
      if (file != null) {
        file.truncate(length);
        disk.sync(file);
      }
    } finally {
      channel = null;
      if (!current && !mayBeListed && increment != null) {
        Files.deleteIfExists(layout.path(increment));
      }
    }
  }

  private void switchTo(Part part, FileChannel file) throws IOException {
    FileChannel old = channel;
    increment = part;
    length = file.position();
    channel = file;
    if (old != null) {
      old.close();
    }
  }

  /** A name that overwrites nothing, not even a file that no manifest lists. */
  private Part unused(LongFunction<Part> names, char type) {
    long sequence = manifest.lastSequence(type) + 1;
    while (Files.exists(layout.path(names.apply(sequence)))) {
      sequence++;
    }
    return names.apply(sequence);
  }
}
