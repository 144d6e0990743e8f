package dev.vesper.persistence.disk;

import dev.vesper.bytes.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Objects;

/** A file that appears under its name whole and durable, or not at all. */
public final class AtomicFile extends OutputStream {
  /** Syncing as it goes keeps a large file from stalling the log's syncs at the end. */
  private static final int SYNC_EVERY = 32 << 20;

  private final Disk disk;
  private final Path target;
  private final Path temporary;
  private final FileChannel channel;
  private long unsynced;

  /**
   * The caller holds the lock on the target, so a temporary file can only be a crash's leftover.
   */
  public AtomicFile(Disk disk, Path target) throws IOException {
    this(disk, target, cleared(target.resolveSibling("temp-" + target.getFileName())));
  }

  /** For a target without a lock. The temporary file is beside it, and empty if it exists. */
  public AtomicFile(Disk disk, Path target, Path temporary) throws IOException {
    this.disk = disk;
    this.target = target;
    this.temporary = temporary;
    this.channel = disk.open(temporary);
  }

  private static Path cleared(Path file) throws IOException {
    Files.deleteIfExists(file);
    return file;
  }

  /** Makes the file as open to other users as the model is, if there is such a file. */
  public void takePermissionsOf(Path model) throws IOException {
    if (Files.isRegularFile(model)
        && Files.getFileAttributeView(model, PosixFileAttributeView.class) != null) {
      Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(model));
    }
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    disk.write(channel, new Bytes(bytes, offset, length));
    unsynced += length;
    if (unsynced >= SYNC_EVERY) {
      disk.sync(channel);
      unsynced = 0;
    }
  }

  public void commit() throws IOException {
    disk.sync(channel);
    channel.close();
    disk.rename(temporary, target);
    disk.syncDirectory(Objects.requireNonNull(target.getParent()));
  }

  /** Discards the file unless it was committed. */
  @Override
  public void close() throws IOException {
    channel.close();
    Files.deleteIfExists(temporary);
  }
}
