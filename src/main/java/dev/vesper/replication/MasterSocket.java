package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Text;
import dev.vesper.resp.RespEncoder;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetSocket;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The connection to a master: lines during the handshake, and then raw bytes. */
final class MasterSocket {
  private static final int LONGEST_LINE = 1024;

  private final NetSocket socket;
  private final Runnable onInput;
  private Bytes buffered = Bytes.EMPTY;
  private @Nullable Promise<String> line;
  private @Nullable Consumer<Bytes> receiver;

  MasterSocket(NetSocket socket, Runnable onInput) {
    this.socket = socket;
    this.onInput = onInput;
    socket.handler(this::read);
    // Nothing is read but what is asked for, so a master cannot fill this server's memory.
    socket.pause();
  }

  void send(String... words) {
    socket.write(
        Buffer.buffer(
            RespEncoder.command(
                Stream.of(words).map(word -> Text.encode(word).toArray()).toList())));
  }

  /** Tells the master that this replica is alive, and nothing else. */
  void keepAlive() {
    socket.write("\n");
  }

  Future<String> ask(String... words) {
    send(words);
    return nextLine();
  }

  /** The next line that is not empty. */
  Future<String> nextLine() {
    Promise<String> wanted = Promise.promise();
    line = wanted;
    deliver();
    return wanted.future();
  }

  /** All further bytes go to the receiver; or, if that is null, wait. */
  void receiveWith(@Nullable Consumer<Bytes> next) {
    receiver = next;
    deliver();
  }

  /** Puts back bytes that the receiver does not want. */
  void unread(Bytes bytes) {
    buffered = bytes.concat(buffered);
  }

  private void read(Buffer input) {
    onInput.run();
    Bytes bytes = Bytes.wrap(input.getBytes());
    buffered = buffered.isEmpty() ? bytes : buffered.concat(bytes);
    deliver();
  }

  private void deliver() {
    while (line != null && takeLine(line)) {
      // Whoever got that line may have asked for the next.
    }
    if (receiver != null && !buffered.isEmpty()) {
      Bytes bytes = buffered;
      buffered = Bytes.EMPTY;
      receiver.accept(bytes);
    }
    if (line == null && receiver == null) {
      socket.pause();
    } else {
      socket.resume();
    }
  }

  private boolean takeLine(Promise<String> wanted) {
    int end = buffered.indexOf('\n', 0);
    if ((end < 0 ? buffered.length() : end) > LONGEST_LINE) {
      line = null;
      wanted.fail("it does not answer as a Redis server would");
    } else if (end >= 0) {
      String text = buffered.slice(0, end).toString().strip();
      buffered = buffered.slice(end + 1, buffered.length());
      if (!text.isEmpty()) {
        line = null;
        wanted.complete(text);
      }
    }
    return end >= 0;
  }
}
