package dev.vesper.persistence.disk;

import dev.vesper.type.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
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
    this.disk = disk;
    this.target = target;
    this.temporary = target.resolveSibling("temp-" + target.getFileName());
    Files.deleteIfExists(temporary);
    this.channel = disk.open(temporary);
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
