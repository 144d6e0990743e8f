package dev.vesper.testing;

import dev.vesper.bytes.Bytes;
import dev.vesper.persistence.disk.Disk;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;

/**
 * A disk whose operations fail when a test says so, and that knows what a power cut would leave.
 */
public final class FaultyDisk extends Disk {
  public enum Operation {
    WRITE,
    SYNC,
    RENAME,
    SYNC_DIRECTORY
  }

  private final Map<FileChannel, Object> identities = new HashMap<>();
  private final Map<Object, Long> syncedLengths = new HashMap<>();
  private final List<Operation> history = new ArrayList<>();
  private volatile Predicate<Operation> fails = operation -> false;

  public void failWhen(Predicate<Operation> condition) {
    fails = condition;
  }

  public void mend() {
    failWhen(operation -> false);
  }

  /** The operations since the last call. */
  public synchronized List<Operation> takeHistory() {
    List<Operation> taken = List.copyOf(history);
    history.clear();
    return taken;
  }

  @Override
  public synchronized FileChannel open(Path file) throws IOException {
    FileChannel channel = super.open(file);
    identities.put(channel, identity(file));
    syncedLengths.put(identity(file), channel.size());
    return channel;
  }

  /** A write that fails gets half way first. */
  @Override
  public void write(FileChannel file, Bytes bytes) throws IOException {
    super.write(file, bytes.slice(0, bytes.length() / 2));
    attempt(Operation.WRITE);
    super.write(file, bytes.slice(bytes.length() / 2, bytes.length()));
  }

  @Override
  public void sync(FileChannel file) throws IOException {
    long length = file.size();
    attempt(Operation.SYNC);
    synchronized (this) {
      syncedLengths.put(identities.get(file), length);
    }
  }

  @Override
  public void rename(Path from, Path to) throws IOException {
    attempt(Operation.RENAME);
    synchronized (this) {
      super.rename(from, to);
    }
  }

  @Override
  public void syncDirectory(Path directory) throws IOException {
    attempt(Operation.SYNC_DIRECTORY);
  }

  /**
   * Copies a directory's files, each with a random part of what was written after its last sync.
   */
  public synchronized void copyAsAfterPowerCut(Path from, Path to, Random random)
      throws IOException {
    Files.createDirectories(to);
    try (DirectoryStream<Path> files = Files.newDirectoryStream(from)) {
      for (Path file : files) {
        try {
          long synced = syncedLengths.getOrDefault(identity(file), Long.MAX_VALUE);
          byte[] bytes = Files.readAllBytes(file);
          int length =
              synced >= bytes.length ? bytes.length : random.nextInt((int) synced, bytes.length);
          Files.write(to.resolve(file.getFileName()), Arrays.copyOf(bytes, length));
        } catch (NoSuchFileException deletedMeanwhile) {
          // Only files that no manifest lists are deleted.
        }
      }
    }
  }

  private void attempt(Operation operation) throws IOException {
    if (fails.test(operation)) {
      throw new IOException("No space left on device");
    }
    synchronized (this) {
      history.add(operation);
    }
  }

  private static Object identity(Path file) throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
  }
}
