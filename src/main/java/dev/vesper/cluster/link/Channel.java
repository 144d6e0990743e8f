package dev.vesper.cluster.link;

import dev.vesper.resp.wire.RequestDecoder;
import dev.vesper.resp.wire.RequestLimits;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Bytes;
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
  private final RespWriter out = new RespWriter();
  private final RequestDecoder in =
      new RequestDecoder(new Unlimited(Integer.MAX_VALUE - 16, Long.MAX_VALUE), this::dispatch);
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
    for (Bytes chunk : out.drain()) {
      if (!closed) {
        node.send(kind, epoch, sent++, chunk);
      }
    }
  }

  void receive(Packet packet) {
    if (closed || packet.number() != received++) {
      close();
      return;
    }
    try {
      in.feed(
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

  private void dispatch(Bytes[] words) {
    if (closed) {
      return;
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
      Objects.requireNonNull(reader).closed();
    }
  }
}
