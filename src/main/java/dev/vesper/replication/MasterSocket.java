package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Text;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The connection to a master: lines during the handshake, and then raw bytes. */
final class MasterSocket implements MasterConnection.Listener {
  private static final int LONGEST_LINE = 1024;

  private final MasterConnection connection;
  private final Consumer<String> onBroken;
  private final Runnable onInput;
  private Bytes buffered = Bytes.EMPTY;
  private @Nullable Promise<String> line;
  private @Nullable Consumer<Bytes> receiver;

  MasterSocket(MasterConnection connection, Runnable onInput, Consumer<String> onBroken) {
    this.connection = connection;
    this.onInput = onInput;
    this.onBroken = onBroken;
  }

  void send(String... words) {
    connection.send(Stream.of(words).map(Text::encode).toList());
  }

  @Override
  public void broken(String why) {
    onBroken.accept(why);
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

  @Override
  public void read(Bytes bytes) {
    onInput.run();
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
    // Nothing is read but what is asked for, so a master cannot fill this server's memory.
    connection.setReading(line != null || receiver != null);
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
