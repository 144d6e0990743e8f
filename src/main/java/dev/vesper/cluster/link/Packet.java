package dev.vesper.cluster.link;

import dev.vesper.bytes.Bytes;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageCodec;
import java.util.Objects;

/**
 * One message on the clustered bus: the next piece of a stream.
 *
 * @param from the sender's id in the Vert.x cluster, which is new at each start
 * @param epoch tells the streams of one uplink apart, and only grows
 * @param number counts the stream's packets from 0
 */
public record Packet(Kind kind, String from, long epoch, long number, Bytes data) {
  /** Which way it goes. */
  public enum Kind {
    REQUESTS,
    REPLIES,
    /** The requests of this epoch are no longer taken. */
    RESET
  }

  /**
   * On the wire: the kind's name, from, epoch, number, and data, with a length before each text.
   */
  static final class Codec implements MessageCodec<Packet, Packet> {
    @Override
    public Packet transform(Packet packet) {
      return packet;
    }

    @Override
    public void encodeToWire(Buffer out, Packet packet) {
      Bytes data = packet.data();
      String head = packet.kind().name() + " " + packet.from();
      out.appendInt(head.length())
          .appendString(head)
          .appendLong(packet.epoch())
          .appendLong(packet.number());
      out.appendInt(data.length()).appendBytes(data.array(), data.offset(), data.length());
    }

    @Override
    public Packet decodeFromWire(int position, Buffer wire) {
      int at = end(wire, position);
      String head = wire.getString(position + Integer.BYTES, at);
      int space = head.indexOf(' ');
      int data = at + 2 * Long.BYTES;
      return new Packet(
          Kind.valueOf(head.substring(0, space)),
          head.substring(space + 1),
          wire.getLong(at),
          wire.getLong(at + Long.BYTES),
          Bytes.wrap(wire.getBytes(data + Integer.BYTES, end(wire, data))));
    }

    private static int end(Buffer wire, int position) {
      int start = position + Integer.BYTES;
      return Objects.checkFromIndexSize(start, wire.getInt(position), wire.length())
          + wire.getInt(position);
    }

    @Override
    public String name() {
      return "vesper.cluster.1";
    }

    @Override
    public byte systemCodecID() {
      return -1;
    }
  }
}
