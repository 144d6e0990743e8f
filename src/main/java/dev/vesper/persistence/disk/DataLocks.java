package dev.vesper.persistence.disk;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps other servers away from this one's data files. A data file is replaced by renaming, so the
 * lock is on a hidden file beside it. The system drops the lock if the process dies.
 */
public final class DataLocks {
  /** Another server has the lock. */
  public static final class InUseException extends IOException {
    private static final long serialVersionUID = 1;

    InUseException(Path data) {
      super(data + " is in use by another server");
    }
  }

  /**
   * Static, because the system's locks belong to the process: a second server in this JVM would
   * drop the first one's lock merely by opening and closing the file.
   */
  private static final Set<Path> HELD_IN_THIS_PROCESS = ConcurrentHashMap.newKeySet();

  private final Map<Path, FileChannel> held = new HashMap<>();
  private final Disk disk;

  public DataLocks(Disk disk) {
    this.disk = disk;
  }

  /** Locks a data file or directory, which need not exist, unless this server has already. */
  public synchronized void acquire(Path data) throws IOException {
    disk.prepare();
    Path directory = Objects.requireNonNull(data.getParent()).toRealPath();
    Path file = directory.resolve("." + data.getFileName() + ".lock");
    if (held.containsKey(file)) {
      return;
    }
    if (!HELD_IN_THIS_PROCESS.add(file)) {
      throw new InUseException(data);
    }
    try {
      held.put(file, lock(file, data));
    } finally {
      if (!held.containsKey(file)) {
        HELD_IN_THIS_PROCESS.remove(file);
      }
    }
  }

  private static FileChannel lock(Path file, Path data) throws IOException {
    FileChannel channel = FileChannel.open(file, CREATE, WRITE);
    try {
      Object opened = identity(file);
      // A server that stops deletes the file, and a lock on the deleted one would guard nothing.
      if (channel.tryLock() == null || !Objects.equals(opened, identity(file))) {
        throw new InUseException(data);
      }
      return channel;
    } catch (IOException e) {
      channel.close();
      throw e instanceof NoSuchFileException ? new InUseException(data) : e;
    }
  }

  private static @Nullable Object identity(Path file) throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
  }

  public synchronized void releaseAll() throws IOException {
    for (Path file : List.copyOf(held.keySet())) {
      try {
        Files.deleteIfExists(file);
      } finally {
        Objects.requireNonNull(held.remove(file)).close();
        HELD_IN_THIS_PROCESS.remove(file);
      }
    }
  }
}
