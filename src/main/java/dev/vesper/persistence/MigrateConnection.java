package dev.vesper.persistence;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.command.Loop;
import dev.vesper.resp.RespDecoder;
import dev.vesper.resp.RespException;
import dev.vesper.resp.RespValue;
import dev.vesper.resp.wire.ErrorCode;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetSocket;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A short conversation with another server, which fails after a silence of so many milliseconds.
 */
final class MigrateConnection {
  private static final int LONGEST_REPLY = 64 * 1024;

  private final NetClient client;
  private final Loop loop;
  private final long timeoutMillis;
  private final RespDecoder decoder = new RespDecoder(1, LONGEST_REPLY);
  private @Nullable NetSocket socket;
  private Promise<Void> pending = Promise.promise();
  private Consumer<RespValue> receiver = reply -> {};
  private int repliesDue;
  private long activity;

  MigrateConnection(Vertx vertx, Loop loop, long timeoutMillis) {
    int connectTimeout = (int) Math.min(timeoutMillis, Integer.MAX_VALUE);
    this.client = vertx.createNetClient(new NetClientOptions().setConnectTimeout(connectTimeout));
    this.loop = loop;
    this.timeoutMillis = connectTimeout;
  }

  static CommandException failure(String doing) {
    return new CommandException(ErrorCode.IOERR, "error or timeout " + doing);
  }

  Future<Void> connect(String host, long port) {
    Future<NetSocket> connected =
        port > 0 && port <= 0xffff && !host.isBlank()
            ? Future.succeededFuture().compose(valid -> client.connect((int) port, host))
            : Future.failedFuture("no such address");
    connected.onComplete(
        this::opened, cause -> pending.tryFail(failure("connecting to the client")));
    watch();
    return pending.future();
  }

  /** Completes when so many replies have gone to the receiver, which may throw to end it early. */
  Future<Void> send(List<Bytes> request, int replies, Consumer<RespValue> onReply) {
    pending = Promise.promise();
    receiver = onReply;
    repliesDue = replies;
    Future<Void> answered = pending.future();
    write(request.iterator());
    watch();
    return answered;
  }

  void giveUp() {
    pending.tryFail(failure("reading to target instance"));
  }

  void close() {
    client.close();
  }

  private void opened(NetSocket open) {
    socket = open;
    open.handler(this::read).exceptionHandler(cause -> pending.tryFail(cause));
    open.closeHandler(closed -> pending.tryFail("closed"));
    pending.tryComplete();
  }

  private void write(Iterator<Bytes> chunks) {
    activity++;
    if (chunks.hasNext()) {
      Objects.requireNonNull(socket)
          .write(Buffer.buffer(chunks.next().toArray()))
          .onComplete(
              written -> loop.submit(() -> write(chunks)),
              cause -> pending.tryFail(failure("writing to target instance")));
    }
  }

  private void read(Buffer input) {
    activity++;
    try {
      decoder.feed(input.getBytes());
      for (RespValue reply; repliesDue > 0 && (reply = decoder.next()) != null; repliesDue--) {
        receiver.accept(reply);
      }
      if (repliesDue == 0) {
        pending.tryComplete();
      }
    } catch (RespException | CommandException e) {
      pending.tryFail(e);
    }
  }

  private void watch() {
    Promise<Void> watched = pending;
    long before = activity;
    loop.after(
        timeoutMillis,
        () -> {
          if (activity == before) {
            watched.tryFail(
                socket == null
                    ? failure("connecting to the client")
                    : failure("reading to target instance"));
          } else if (!watched.future().isComplete()) {
            watch();
          }
        });
  }
}
