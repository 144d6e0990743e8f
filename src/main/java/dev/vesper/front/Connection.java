package dev.vesper.front;

import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.AuthStateAsked;
import dev.vesper.bus.BusMessage.Closed;
import dev.vesper.bus.BusMessage.Commands;
import dev.vesper.bus.BusMessage.InputEnded;
import dev.vesper.bus.BusMessage.Replies;
import dev.vesper.bus.BusMessage.Starved;
import dev.vesper.bus.BusMessage.Then;
import dev.vesper.bus.BusMessage.Written;
import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Account;
import dev.vesper.resp.wire.RequestDecoder;
import dev.vesper.resp.wire.RequestLimits;
import dev.vesper.resp.wire.RespWriter;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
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
 * <p>A client starts unauthenticated, with small limits. When it passes one, decoding stops until
 * storage has said whether it is in by then. Most clients never do, and cost no such message.
 * Decoding waits for storage in the same way when the budget has no room for a request.
 */
final class Connection implements Wire.Listener {
  private static final int MOST_IN_FLIGHT = 4 * BusMessage.WINDOW;

  /** How much an unauthenticated client may send before storage has to catch up. */
  private static final int UNAUTHENTICATED_BYTES = 64 * 1024;

  private static final long SIGN_OF_LIFE_NANOS = 200_000_000;

  /** Other methods are caught by their Host line, and a page cannot use them unasked. */
  private static final List<String> HTTP_METHODS =
      List.of(
          "get", "head", "post", "put", "delete", "options", "patch", "connect", "trace", "pri");

  private static final Pattern HTTP_VERSION = Pattern.compile("HTTP/\\d\\.\\d");

  private final long id;
  private final Wire wire;
  private final Consumer<BusMessage> storage;
  private final RequestDecoder decoder;
  private final Account account;
  private final Outbox outbox;
  private final Runnable forget;
  private long signOfLifeAt = System.nanoTime();

  private List<Bytes[]> commands = new ArrayList<>();
  private long unsentBytes;
  private long inFlight;
  private boolean paused;
  private boolean inputEnded;
  private boolean first = true;

  private boolean unauthenticated = true;
  private long unauthenticatedBytes;

  /** The reads that wait for storage's word on the client. Null unless it has been asked. */
  private @Nullable List<Bytes> held;

  /** The end of the input, which comes after those reads. */
  private final List<Runnable> afterHeld = new ArrayList<>(0);

  Connection(
      long id,
      Wire wire,
      RequestLimits limits,
      Account account,
      DirectMemory direct,
      Consumer<BusMessage> storage,
      Runnable forget) {
    this.forget = forget;
    this.id = id;
    this.wire = wire;
    this.storage = storage;
    this.account = account;
    this.outbox =
        new Outbox(wire, account, direct, bytes -> storage.accept(new Written(id, bytes)));
    this.decoder = RequestDecoder.withBlobs(limits, account, this::onCommand);
    decoder.restrict(true);
  }

  Wire wire() {
    return wire;
  }

  @Override
  public @Nullable ByteBuf placeOfNextBytes() {
    return held == null && !inputEnded ? decoder.placeOfNextBytes() : null;
  }

  @Override
  public void onReadInPlace(int count) {
    decoder.filledInPlace(count);
    onLargeArgument(count);
  }

  /** A long argument goes straight to its place. The rest is copied, for commands to point into. */
  @Override
  public void onRead(ByteBuf read) {
    while (read.isReadable() && !inputEnded) {
      int count = held == null ? decoder.feedLargeArgument(read) : 0;
      if (count > 0) {
        onLargeArgument(count);
      } else {
        byte[] bytes = new byte[RequestDecoder.beforeLargeArgument(read)];
        read.readBytes(bytes);
        decode(bytes, 0);
      }
    }
  }

  private void onLargeArgument(int count) {
    unsentBytes += count;
    unauthenticatedBytes += count;
    showLife();
  }

  @Override
  public void onInputEnd() {
    whenNotHeld(() -> endInput(null));
  }

  @Override
  public void onClose() {
    outbox.drop();
    whenNotHeld(
        () -> {
          release();
          forget.run();
          storage.accept(new Closed(id));
        });
  }

  /** Frees the request that will never be whole. */
  void release() {
    inputEnded = true;
    decoder.close();
  }

  private void onCommand(Bytes[] command) {
    commands.add(command);
  }

  private void decode(byte[] bytes, int from) {
    if (inputEnded) {
      return;
    }
    if (held != null) {
      held.add(Bytes.wrap(bytes).slice(from, bytes.length));
      account.charge(bytes.length);
      return;
    }
    int end = decoder.feed(bytes, from);
    unsentBytes += end - from;
    if (!commands.isEmpty()) {
      sendCommands();
    } else {
      showLife();
    }
    if (decoder.error() != null) {
      endInput(decoder.error());
    } else if (decoder.starvedFor() > 0) {
      hold(Bytes.wrap(bytes).slice(end, bytes.length), new Starved(id, decoder.starvedFor()));
    } else if (unauthenticated) {
      unauthenticatedBytes += end - from;
      if (decoder.excess() != null || unauthenticatedBytes > UNAUTHENTICATED_BYTES) {
        unauthenticatedBytes = 0;
        hold(Bytes.wrap(bytes).slice(end, bytes.length), new AuthStateAsked(id));
      }
    }
  }

  private void sendCommands() {
    if (first && isHttpRequestLine(commands.get(0))) {
      inputEnded = true;
      new Commands(id, commands, 0, 0).drop();
      wire.abort();
      return;
    }
    first = false;
    storage.accept(new Commands(id, commands, unsentBytes, decoder.takeWeight()));
    commands = new ArrayList<>(commands.size());
    countInFlight(unsentBytes);
    unsentBytes = 0;
  }

  /** A client in a long upload has not stalled, nor has a replica that sends empty lines. */
  private void showLife() {
    long now = System.nanoTime();
    if (now - signOfLifeAt > SIGN_OF_LIFE_NANOS) {
      signOfLifeAt = now;
      storage.accept(new Commands(id, List.of(), 0, 0));
    }
  }

  /** A web page can make a browser send a request here, with commands as its body. */
  private static boolean isHttpRequestLine(Bytes[] words) {
    return words.length == 3
        && HTTP_VERSION
            .matcher(words[2].slice(0, Math.min(16, words[2].length())).toString())
            .matches()
        && HTTP_METHODS.stream().anyMatch(words[0]::is);
  }

  private void hold(Bytes rest, BusMessage question) {
    held = new ArrayList<>(List.of(rest));
    account.charge(rest.array().length);
    storage.accept(question);
    countInFlight(0);
  }

  void onGrant(boolean granted) {
    decoder.resume(granted);
    decodeHeld();
  }

  void onAuthState(boolean admitted) {
    String excess = decoder.excess();
    if (!admitted && excess != null) {
      endInput(excess);
    }
    unauthenticated = !admitted;
    decoder.restrict(unauthenticated);
    if (decoder.starvedFor() == 0) {
      decodeHeld();
    }
  }

  private void decodeHeld() {
    List<Bytes> reads = held == null ? List.of() : held;
    held = null;
    account.release(RespWriter.weight(reads));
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
      release();
      storage.accept(new InputEnded(id, error));
    }
  }

  private void countInFlight(long change) {
    inFlight += change;
    boolean ahead =
        inFlight > MOST_IN_FLIGHT
            || (inFlight > BusMessage.LEAST_IN_FLIGHT && account.budget().isTight());
    if (paused != (ahead || held != null)) {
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
    outbox.add(replies.chunks(), replies.then() == Then.CLOSE);
  }
}
