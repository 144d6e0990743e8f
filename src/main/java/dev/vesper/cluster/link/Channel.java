package dev.vesper.cluster.link;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.resp.wire.RequestDecoder;
import dev.vesper.resp.wire.RequestLimits;
import dev.vesper.resp.wire.RespWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One end of a two-way stream between two nodes, for one epoch.
 *
 * <p>Packets are numbered, and never sent again: the first gap closes the channel for good, so
 * nothing runs twice or out of order. Whatever is written follows this node's latest state, so the
 * reader always knows at least what the writer knew.
 */
public final class Channel {
  /** Takes what comes out of a channel. */
  public interface Reader {
    void frame(Frame frame, List<Bytes> words);

    default void command(Bytes[] words) {
      throw new IllegalArgumentException("a command among replies");
    }

    /** A packet has been read to its end. */
    default void drained() {}

    /** Nothing more comes, and what was written may or may not have arrived. */
    void closed();
  }

  /** The sender has held its clients to the limits. */
  private record Unlimited(long longestBulk, long largestCommand) implements RequestLimits {}

  private static final Logger LOG = LoggerFactory.getLogger(Channel.class);

  private final Mesh mesh;
  private final Node node;
  private final Packet.Kind kind;
  private final long epoch;
  private final Account outgoing;
  private final Account incoming;
  private final RespWriter out;
  private final RequestDecoder in;
  private @Nullable Reader reader;
  private long sent;
  private long received;
  private long stateSent = -1;
  private long selected = -1;
  private boolean dirty;
  private boolean closed;

  Channel(Mesh mesh, Node node, Packet.Kind kind, long epoch) {
    this.mesh = mesh;
    this.node = node;
    this.kind = kind;
    this.epoch = epoch;
    this.outgoing = mesh.openAccount();
    this.incoming = mesh.openAccount();
    this.out =
        new RespWriter(
            outgoing,
            new RespWriter.Owner() {
              /** A node that takes nothing loses its link, and with it what has piled up. */
              @Override
              public boolean overdraws(long bytes) {
                return outgoing.held() + bytes <= outgoing.budget().slack() / 2;
              }
            });
    this.in =
        new RequestDecoder(
            new Unlimited(Integer.MAX_VALUE - 16, Long.MAX_VALUE), incoming, this::dispatch);
  }

  void readBy(Reader newReader) {
    reader = newReader;
  }

  long epoch() {
    return epoch;
  }

  public boolean isClosed() {
    return closed;
  }

  public void write(Frame frame, Bytes... words) {
    if (!closed) {
      prepare();
      append(frame, words);
    }
  }

  /** Writes a frame about the client with this number. */
  public void write(Frame frame, long client, Bytes... words) {
    Bytes[] all = new Bytes[words.length + 1];
    all[0] = Bytes.of(client);
    System.arraycopy(words, 0, all, 1, words.length);
    write(frame, all);
  }

  /** Writes a command of the client with this number. */
  public void write(long client, Bytes[] command) {
    if (!closed) {
      prepare();
      if (client != selected) {
        selected = client;
        append(Frame.SELECT, Bytes.of(client));
      }
      out.command(command);
    }
  }

  /** Sees to it that the other node gets this one's state, if that has changed. */
  void prepare() {
    if (!dirty) {
      dirty = true;
      mesh.flushSoon(this);
    }
    if (stateSent != mesh.stateVersion()) {
      stateSent = mesh.stateVersion();
      append(Frame.STATE, mesh.state());
    }
  }

  private void append(Frame frame, Bytes... words) {
    out.array(Frame.FIRST + words.length);
    out.bulk(Bytes.EMPTY);
    out.bulk(frame.name());
    for (Bytes word : words) {
      out.bulk(word);
    }
  }

  void flush() {
    dirty = false;
    if (out.isDiscarding() && !closed) {
      LOG.warn(
          "Resetting the link with {}, as the memory budget has no room for its messages.", node);
      close();
      mesh.later(() -> {});
    }
    List<Bytes> chunks = out.handOver();
    for (int i = 0; i < chunks.size() && !closed; i++) {
      Bytes chunk = chunks.size() == 1 ? chunks.get(i) : chunks.set(i, Bytes.EMPTY);
      int weight = chunk.array().length;
      node.send(kind, epoch, sent++, chunk).onComplete(written -> outgoing.release(weight));
    }
  }

  void receive(Packet packet) {
    if (closed || packet.number() != received++) {
      close();
      return;
    }
    try {
      feed(
          packet.data().array().length == packet.data().length()
              ? packet.data().array()
              : packet.data().toArray());
      if (in.error() != null) {
        throw new IllegalArgumentException(in.error());
      }
      if (!closed) {
        Objects.requireNonNull(reader).drained();
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.warn("Resetting the link with {}, whose message could not be followed.", node, e);
      close();
    }
  }

  /**
   * The stream is every client's, so it cannot wait for room: a large command is refused at once.
   */
  private void feed(byte[] data) {
    for (int at = in.feed(data, 0); in.starvedFor() > 0; at = in.feed(data, at)) {
      long bytes = in.starvedFor();
      in.resume(
          incoming.reserve(bytes) || (bytes <= 4 * Budget.SMALL && incoming.tryOverdraw(bytes)));
    }
    incoming.release(in.takeWeight());
  }

  private void dispatch(Bytes[] words) {
    if (closed) {
      return;
    }
    if (RequestDecoder.isRefused(words) && words[1].isEmpty()) {
      throw new OverBudgetException();
    }
    Frame frame = Frame.of(words);
    if (frame == Frame.STATE) {
      mesh.heard(node, words[Frame.FIRST]);
    } else if (frame == null) {
      Objects.requireNonNull(reader).command(words);
    } else {
      Objects.requireNonNull(reader)
          .frame(frame, Arrays.asList(words).subList(Frame.FIRST, words.length));
    }
  }

  void close() {
    if (!closed) {
      closed = true;
      out.discard();
      outgoing.close();
      incoming.close();
      Objects.requireNonNull(reader).closed();
    }
  }
}
