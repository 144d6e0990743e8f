package dev.vesper.front;

import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.Closed;
import dev.vesper.bus.BusMessage.Commands;
import dev.vesper.bus.BusMessage.InputEnded;
import dev.vesper.bus.BusMessage.Replies;
import dev.vesper.bus.BusMessage.StandingAsked;
import dev.vesper.bus.BusMessage.Then;
import dev.vesper.bus.BusMessage.Written;
import dev.vesper.resp.wire.RequestDecoder;
import dev.vesper.resp.wire.RequestLimits;
import dev.vesper.type.Bytes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One client's socket.
 *
 * <p>Reading stops while too many bytes of commands are on their way to storage. It does not stop
 * for unread replies, since a client may write its whole pipeline before it reads. Storage is told
 * what the socket has taken, and holds back the client's commands instead.
 *
 * <p>A client starts as a stranger, with small limits. When it passes one, decoding stops until
 * storage has said whether it is in by then. Most clients never do, and cost no such message.
 */
final class Connection {
  private static final int MOST_IN_FLIGHT = 4 * BusMessage.WINDOW;

  /** How much a stranger may send before storage has to catch up. */
  private static final int STRANGER_BYTES = 64 * 1024;

  /** Other methods are caught by their Host line, and a page cannot use them unasked. */
  private static final List<String> HTTP_METHODS =
      List.of(
          "get", "head", "post", "put", "delete", "options", "patch", "connect", "trace", "pri");

  private static final Pattern HTTP_VERSION = Pattern.compile("HTTP/\\d\\.\\d");

  private final long id;
  private final Wire wire;
  private final Consumer<BusMessage> storage;
  private final RequestDecoder decoder;

  private List<Bytes[]> commands = new ArrayList<>();
  private long unsentBytes;
  private long inFlight;
  private boolean paused;
  private boolean inputEnded;
  private boolean first = true;

  private boolean stranger = true;
  private long strangerBytes;

  /** The reads that wait for storage's word on the client. Null unless it has been asked. */
  private @Nullable List<Bytes> held;

  /** The end of the input, which comes after those reads. */
  private final List<Runnable> afterHeld = new ArrayList<>(0);

  private final Deque<Bytes> backlog = new ArrayDeque<>(2);
  private long unconfirmed;
  private boolean confirming;
  private boolean closing;

  Connection(long id, Wire wire, RequestLimits limits, Consumer<BusMessage> storage) {
    this.id = id;
    this.wire = wire;
    this.storage = storage;
    this.decoder = new RequestDecoder(limits, this::onCommand);
    decoder.restrict(true);
  }

  void start(Runnable onClose) {
    wire.listen(
        this::onRead,
        () -> whenNotHeld(() -> endInput(null)),
        () -> {
          backlog.clear();
          whenNotHeld(
              () -> {
                onClose.run();
                storage.accept(new Closed(id));
              });
        });
  }

  private void onCommand(Bytes[] command) {
    commands.add(command);
  }

  private void onRead(byte[] bytes) {
    decode(bytes, 0);
  }

  private void decode(byte[] bytes, int from) {
    if (inputEnded) {
      return;
    }
    if (held != null) {
      held.add(Bytes.wrap(bytes).slice(from, bytes.length));
      return;
    }
    int end = decoder.feed(bytes, from);
    unsentBytes += end - from;
    if (!commands.isEmpty()) {
      sendCommands();
    }
    if (decoder.error() != null) {
      endInput(decoder.error());
    } else if (stranger) {
      strangerBytes += end - from;
      if (decoder.excess() != null || strangerBytes > STRANGER_BYTES) {
        hold(Bytes.wrap(bytes).slice(end, bytes.length));
      }
    }
  }

  private void sendCommands() {
    if (first && isHttpRequestLine(commands.get(0))) {
      inputEnded = true;
      wire.abort();
      return;
    }
    first = false;
    storage.accept(new Commands(id, commands, unsentBytes));
    commands = new ArrayList<>(commands.size());
    countInFlight(unsentBytes);
    unsentBytes = 0;
  }

  /** A web page can make a browser send a request here, with commands as its body. */
  private static boolean isHttpRequestLine(Bytes[] words) {
    return words.length == 3
        && HTTP_VERSION
            .matcher(words[2].slice(0, Math.min(16, words[2].length())).toString())
            .matches()
        && HTTP_METHODS.stream().anyMatch(words[0]::is);
  }

  private void hold(Bytes rest) {
    held = new ArrayList<>(List.of(rest));
    strangerBytes = 0;
    storage.accept(new StandingAsked(id));
    countInFlight(0);
  }

  void onStanding(boolean admitted) {
    String excess = decoder.excess();
    if (!admitted && excess != null) {
      endInput(excess);
    }
    stranger = !admitted;
    decoder.restrict(stranger);
    List<Bytes> reads = held == null ? List.of() : held;
    held = null;
    reads.forEach(read -> decode(read.array(), read.offset()));
    countInFlight(0);
    if (held == null) {
      afterHeld.forEach(Runnable::run);
      afterHeld.clear();
    }
  }

  private void whenNotHeld(Runnable action) {
    if (held == null) {
      action.run();
    } else {
      afterHeld.add(action);
    }
  }

  private void endInput(@Nullable String error) {
    if (!inputEnded) {
      inputEnded = true;
      storage.accept(new InputEnded(id, error));
    }
  }

  private void countInFlight(long change) {
    inFlight += change;
    if (paused != (inFlight > MOST_IN_FLIGHT || held != null)) {
      paused = !paused;
      wire.setReading(!paused);
    }
  }

  void onReplies(Replies replies) {
    if (replies.then() == Then.ABORT) {
      wire.abort();
      return;
    }
    countInFlight(-replies.taken());
    List<Bytes> chunks = replies.chunks();
    for (int i = 0; i < chunks.size(); i++) {
      backlog.add(chunks.get(i));
    }
    closing |= replies.then() == Then.CLOSE;
    pump();
  }

  /** Hands the socket a window at a time, so that a long backlog is not copied off the heap. */
  private void pump() {
    while (!confirming && !backlog.isEmpty()) {
      Bytes chunk = backlog.remove();
      unconfirmed += chunk.length();
      if (unconfirmed < BusMessage.WINDOW) {
        wire.write(chunk);
      } else {
        confirming = true;
        wire.writeAndConfirm(chunk, this::onConfirmed);
      }
    }
    if (!confirming) {
      wire.flush();
      if (closing) {
        wire.close();
      }
    }
  }

  private void onConfirmed() {
    storage.accept(new Written(id, unconfirmed));
    unconfirmed = 0;
    confirming = false;
    pump();
  }
}
