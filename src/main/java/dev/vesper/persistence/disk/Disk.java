package dev.vesper.persistence.disk;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.vesper.bytes.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** Every change to a data file goes through here, so that a test can make any of them fail. */
public class Disk {
  /** Larger writes from the heap would each pin as much native memory to their thread. */
  private static final int LARGEST_WRITE = 256 * 1024;

  /** Comes before anything is put in the data directory, for a disk that makes it on demand. */
  public void prepare() throws IOException {}

  /** Opens a file for writing, at its end. */
  public FileChannel open(Path file) throws IOException {
    prepare();
    FileChannel channel = FileChannel.open(file, CREATE, WRITE);
    return channel.position(channel.size());
  }

  public void write(FileChannel file, Bytes bytes) throws IOException {
    for (int done = 0; done < bytes.length(); ) {
      int count = Math.min(LARGEST_WRITE, bytes.length() - done);
      done += file.write(ByteBuffer.wrap(bytes.array(), bytes.offset() + done, count));
    }
  }

  public void sync(FileChannel file) throws IOException {
    file.force(false);
  }

  public void rename(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
  }

  /** Makes the names in a directory durable, on systems that can open and sync one. */
  public void syncDirectory(Path directory) throws IOException {
    try (FileChannel channel = FileChannel.open(directory, READ)) {
      syncIfSupported(channel);
    } catch (AccessDeniedException e) {
      if (!System.getProperty("os.name", "").startsWith("Windows")) {
        throw e;
      }
    }
  }

  /** Some network and shared file systems answer EINVAL, which Redis ignores too. */
  static void syncIfSupported(FileChannel directory) throws IOException {
    try {
      directory.force(true);
    } catch (IOException e) {
      if (!isInvalidArgument(String.valueOf(e.getMessage()))) {
        throw e;
      }
    }
  }

  /** Java gives only an error's text, in the locale's language. Syncing a device gives EINVAL's. */
  private static boolean isInvalidArgument(String text) {
    if (text.contains("Invalid argument")) {
      return true;
    }
    try (FileChannel device = FileChannel.open(Path.of("/dev/null"), READ)) {
      device.force(true);
      return false;
    } catch (IOException e) {
      return text.equals(e.getMessage());
    }
  }

  /** What went wrong, in a few words for a log line or an error reply. */
  public static String describe(Throwable failure) {
    if (failure instanceof NoSuchFileException e) {
      return "no such file or directory: " + e.getFile();
    }
    if (failure instanceof AccessDeniedException e) {
      return "permission denied: " + e.getFile();
    }
    return failure.getMessage() == null ? failure.toString() : failure.getMessage();
  }
}
