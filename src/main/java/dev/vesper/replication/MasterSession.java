package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Loop;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.memory.Pressure;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RequestDecoder;
import dev.vesper.resp.wire.RequestLimits;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a master's stream as a client's commands, and adds those that have run to this server's
 * replication stream. A transaction counts only once it is executed, so a link may break anywhere.
 * The first command that fails ends the session.
 */
final class MasterSession implements Peer, RequestLimits {

  @FunctionalInterface
  interface Factory {
    MasterSession create(MasterSocket socket, String address, int database, Consumer<String> onEnd);
  }

  private static final long MOST_QUEUED = 16 << 20;

  private final Loop loop;
  private final Clients clients;
  private final Pressure pressure;
  private final Scheduler scheduler;
  private final ReplicationStream stream;
  private final MasterSocket socket;
  private final String address;
  private final Consumer<String> onEnd;
  private final Session session;
  private final RequestDecoder decoder;
  private final Deque<Bytes[]> unrecorded = new ArrayDeque<>();
  private List<Bytes[]> batch = new ArrayList<>();
  private boolean paused;
  private @Nullable String failure;

  MasterSession(
      Loop loop,
      ServerClock time,
      Clients clients,
      Pressure pressure,
      Scheduler scheduler,
      ReplicationStream stream,
      MasterSocket socket,
      String address,
      int database,
      Consumer<String> onEnd) {
    this.loop = loop;
    this.clients = clients;
    this.pressure = pressure;
    this.scheduler = scheduler;
    this.stream = stream;
    this.socket = socket;
    this.address = address;
    this.onEnd = onEnd;
    this.session = clients.sessions().connect(this, time.now());
    this.decoder = new RequestDecoder(this, session.account(), command -> batch.add(command));
    session.becomeMaster();
    session.setReplyMode(Session.ReplyMode.OFF);
    session.select(database);
  }

  void start() {
    socket.receiveWith(this::receive);
  }

  void close() {
    if (!session.isEnded()) {
      clients.end(session, Session.State.ABORTED);
    }
  }

  Session session() {
    return session;
  }

  private void receive(Bytes bytes) {
    if (session.isEnded()) {
      return;
    }
    byte[] input = bytes.length() == bytes.array().length ? bytes.array() : bytes.toArray();
    for (int at = decoder.feed(input, 0); decoder.starvedFor() > 0; at = decoder.feed(input, at)) {
      decoder.resume(pressure.reserveForMaster(session.account(), decoder.starvedFor()));
    }
    if (!batch.isEmpty()) {
      unrecorded.addAll(batch);
      session.input().add(batch, bytes.length(), decoder.takeWeight());
      batch = new ArrayList<>();
      scheduler.wake(session);
    }
    String error = decoder.error();
    if (error != null) {
      onEnd.accept(error);
    } else if (session.input().weight()
        > Math.min(MOST_QUEUED, session.account().budget().slack() / 2)) {
      paused = true;
      socket.receiveWith(null);
    }
  }

  /** Brings the replication stream up to the data. */
  void record() {
    Transaction open = session.transaction();
    int notRun = session.input().size() + (open == null ? 0 : 1 + open.commands().size());
    while (unrecorded.size() > notRun && !session.isEnded()) {
      stream.relay(unrecorded.remove());
    }
  }

  @Override
  public void flush(Session flushed) {

    if (session.isEnded()) {
      onEnd.accept("its session was closed");
      return;
    }
    record();
    stream.applied();
    if (paused && session.input().isEmpty()) {
      paused = false;
      loop.submit(this::start);
    }
  }

  @Override
  public void failed(String command, ErrorReply error) {
    if (failure == null) {
      failure = "its " + command + " failed here with " + Bytes.of(error.line()).quoted();
      // None of these is acknowledged or passed on.
      unrecorded.clear();
      clients.end(session, Session.State.ABORTED);
      onEnd.accept(failure);
    }
  }

  /** Whether a command has failed, so that the data is no longer the master's. */
  boolean hasFailed() {
    return failure != null;
  }

  @Override
  public String remote() {
    return address;
  }

  @Override
  public long longestBulk() {
    return Integer.MAX_VALUE - 8;
  }

  @Override
  public long largestCommand() {
    return Long.MAX_VALUE;
  }
}
