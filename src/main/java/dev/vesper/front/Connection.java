package dev.vesper.front;

import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.Closed;
import dev.vesper.bus.BusMessage.Commands;
import dev.vesper.bus.BusMessage.InputEnded;
import dev.vesper.bus.BusMessage.Replies;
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
import org.jspecify.annotations.Nullable;

/**
 * One client's socket.
 *
 * <p>Reading stops while too many bytes of commands are on their way to storage. It does not stop
 * for unread replies, since a client may write its whole pipeline before it reads. Storage is told
 * what the socket has taken, and holds back the client's commands instead.
 */
final class Connection {
  private static final int MOST_IN_FLIGHT = 4 * BusMessage.WINDOW;

  private final long id;
  private final Wire wire;
  private final Consumer<BusMessage> storage;
  private final RequestDecoder decoder;

  private List<Bytes[]> commands = new ArrayList<>();
  private long unsentBytes;
  private long inFlight;
  private boolean paused;
  private boolean inputEnded;

  private final Deque<Bytes> backlog = new ArrayDeque<>(2);
  private long unconfirmed;
  private boolean confirming;
  private boolean closing;

  Connection(long id, Wire wire, RequestLimits limits, Consumer<BusMessage> storage) {
    this.id = id;
    this.wire = wire;
    this.storage = storage;
    this.decoder = new RequestDecoder(limits, this::onCommand);
  }

  void start(Runnable onClose) {
    wire.listen(
        this::onRead,
        () -> endInput(null),
        () -> {
          backlog.clear();
          onClose.run();
          storage.accept(new Closed(id));
        });
  }

  private void onCommand(Bytes[] command) {
    commands.add(command);
  }

  private void onRead(byte[] bytes) {
    if (inputEnded) {
      return;
    }
    decoder.feed(bytes);
    unsentBytes += bytes.length;
    if (!commands.isEmpty()) {
      storage.accept(new Commands(id, commands, unsentBytes));
      commands = new ArrayList<>(commands.size());
      countInFlight(unsentBytes);
      unsentBytes = 0;
    }
    if (decoder.error() != null) {
      endInput(decoder.error());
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
    if (paused != (inFlight > MOST_IN_FLIGHT)) {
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
