package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** A client that is, or has said that it will be, a replica of this server. */
final class Replica {
  /** How far it has come. */
  enum State {
    INTRODUCED("handshake"),
    /** Waits for a snapshot to begin. */
    QUEUED("wait_bgsave"),
    /** Its snapshot is being written, and the writes since are kept for it. */
    SAVING("wait_bgsave"),
    SENDING("send_bulk"),
    ONLINE("online");

    final String label;

    State(String label) {
      this.label = label;
    }
  }

  final Session session;
  State state = State.INTRODUCED;
  String host;
  int port;
  boolean knowsRenaming;
  boolean isValkey9;
  boolean wantsOnlySnapshot;
  boolean wantsOnlyFunctions;

  /** SYNC is older than offsets: it gets no greeting, and acknowledges nothing. */
  boolean usesPsync;

  long acknowledged;
  long durable;
  long heardAt;

  private final Deque<Bytes> kept = new ArrayDeque<>();
  private long keptBytes;

  Replica(Session session) {
    this.session = session;
    this.host = session.peer().remote().replaceAll("^\\[|\\]?:\\d+$", "");
  }

  void send(String line) {
    send(Bytes.of(line));
  }

  void send(Bytes bytes) {
    session.pushes().raw(bytes);
  }

  /** Takes the next part of the stream. */
  void stream(List<Bytes> chunks) {
    if (state == State.ONLINE) {
      chunks.forEach(this::send);
    } else if ((state == State.SAVING || state == State.SENDING)
        && !wantsOnlySnapshot
        && session.keep(RespWriter.weight(chunks))) {
      long bytes = chunks.stream().mapToLong(Bytes::length).sum();
      kept.addAll(chunks);
      keptBytes += bytes;
      // As unread output, it falls under client-output-buffer-limit.
      session.countUnread(bytes);
      session.pushes();
    }
  }

  /** The output that is on its way, without what is kept for later. */
  long unread() {
    return session.unread() - keptBytes;
  }

  void goOnline(long now) {
    state = State.ONLINE;
    heardAt = now;
    session.countUnread(-keptBytes);
    keptBytes = 0;
    for (Bytes chunk = kept.poll(); chunk != null; chunk = kept.poll()) {
      session.account().release(chunk.array().length);
      send(chunk);
    }
  }

  /** Its session's memory counts as free now, but a snapshot under way still refers to this. */
  void ended() {
    kept.clear();
    keptBytes = 0;
  }

  /** A replica that is loading acknowledges nothing, and sends empty lines. */
  long silentSeconds(long now) {
    long last = state == State.ONLINE ? Math.max(heardAt, session.details().heardAt()) : heardAt;
    return (now - last) / 1000;
  }

  long lagSeconds(long now) {
    return (now - heardAt) / 1000;
  }
}
