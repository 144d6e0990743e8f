package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Receives a master's snapshot into a file. It is announced by its length, or, by a master that
 * does not use its disk, by 40 bytes that will follow its end.
 */
final class Download {
  private static final Pattern HEADER = Pattern.compile("\\$(?:EOF:(.{40})|(\\d{1,18}))");
  private static final int MOST_UNWRITTEN = 2 << 20;

  private final MasterSocket socket;
  private final Disk disk;
  private final DiskThread thread;
  private final Path path;
  private final Promise<Void> done = Promise.promise();

  /** The disk thread's. */
  private @Nullable FileChannel file;

  private Bytes endMark = Bytes.EMPTY;
  private Bytes tail = Bytes.EMPTY;
  private long length = -1;
  private long received;
  private long unwritten;
  private boolean complete;

  Download(MasterSocket socket, Disk disk, DiskThread thread, Path path) {
    this.socket = socket;
    this.disk = disk;
    this.thread = thread;
    this.path = path;
  }

  /** Completes when the file is whole. */
  Future<Void> start(String header) {
    Matcher announced = HEADER.matcher(header);
    if (!announced.matches()) {
      return Future.failedFuture("it sent " + Bytes.of(header).quoted() + " for a snapshot");
    }
    endMark = announced.group(1) == null ? Bytes.EMPTY : Bytes.of(announced.group(1));
    length = announced.group(2) == null ? -1 : Long.parseLong(announced.group(2));
    thread
        .run(
            () -> {
              Files.deleteIfExists(path);
              file = disk.open(path);
            })
        .onFailure(done::tryFail);
    socket.receiveWith(this::receive);
    return done.future();
  }

  Path path() {
    return path;
  }

  /** -1 if the master has not said. */
  long length() {
    return length;
  }

  long received() {
    return received;
  }

  /** Stops, and removes the file. */
  void discard() {
    done.tryFail("the link was closed");
    thread.run(
        () -> {
          if (file != null) {
            file.close();
          }
          Files.deleteIfExists(path);
        });
  }

  private void receive(Bytes input) {
    if (done.future().isComplete()) {
      return;
    }
    Bytes bytes =
        length < 0 ? input : input.slice(0, (int) Math.min(input.length(), length - received));
    received += bytes.length();
    unwritten += bytes.length();
    tail = lastOf(tail.concat(lastOf(bytes)));
    // After an end mark the master sends nothing until it has had an acknowledgement.
    complete = length < 0 ? tail.equals(endMark) : received == length;
    if (complete || unwritten > MOST_UNWRITTEN) {
      socket.receiveWith(null);
      socket.unread(input.slice(bytes.length(), input.length()));
    }
    thread
        .run(() -> disk.write(Objects.requireNonNull(file), bytes))
        .onComplete(written -> written(bytes.length()), done::tryFail);
  }

  private void written(int count) {
    unwritten -= count;
    if (unwritten == 0 && complete) {
      thread
          .run(() -> Objects.requireNonNull(file).truncate(received - endMark.length()))
          .onComplete(cut -> done.tryComplete(), done::tryFail);
    } else if (unwritten == 0 && !done.future().isComplete()) {
      socket.receiveWith(this::receive);
    }
  }

  private Bytes lastOf(Bytes bytes) {
    return bytes.slice(Math.max(0, bytes.length() - endMark.length()), bytes.length());
  }
}
