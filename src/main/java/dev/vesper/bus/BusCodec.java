package dev.vesper.bus;

import dev.vesper.bus.BusMessage.Closed;
import dev.vesper.bus.BusMessage.Commands;
import dev.vesper.bus.BusMessage.InputEnded;
import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.bus.BusMessage.Replies;
import dev.vesper.bus.BusMessage.Standing;
import dev.vesper.bus.BusMessage.StandingAsked;
import dev.vesper.bus.BusMessage.Then;
import dev.vesper.bus.BusMessage.Written;
import dev.vesper.type.Bytes;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageCodec;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Passes messages by reference within a JVM, and as bytes between JVMs.
 *
 * <p>On the wire a list is its length in bytes. Each of its messages is a connection, a letter for
 * its kind, and its fields in order. A string or a list is preceded by its length.
 */
final class BusCodec implements MessageCodec<List<BusMessage>, List<BusMessage>> {
  static final String NAME = "vesper.connection";

  @Override
  public List<BusMessage> transform(List<BusMessage> messages) {
    return messages;
  }

  @Override
  public void encodeToWire(Buffer out, List<BusMessage> messages) {
    int start = out.length();
    out.appendInt(0);
    messages.forEach(message -> encode(out, message));
    out.setInt(start, out.length() - start - Integer.BYTES);
  }

  private static void encode(Buffer out, BusMessage message) {
    out.appendLong(message.connection());
    if (message instanceof Opened opened) {
      kind(out, 'O').appendByte((byte) (opened.loopback() ? 1 : 0));
      put(out, Bytes.ofUtf8(opened.front()));
      put(out, Bytes.ofUtf8(opened.remote()));
      put(out, Bytes.ofUtf8(opened.local()));
    } else if (message instanceof Commands batch) {
      kind(out, 'C').appendLong(batch.bytes()).appendInt(batch.commands().size());
      batch.commands().forEach(command -> putAll(out, Arrays.asList(command)));
    } else if (message instanceof InputEnded ended) {
      put(kind(out, 'E'), ended.error() == null ? Bytes.EMPTY : Bytes.of(ended.error()));
    } else if (message instanceof Written written) {
      kind(out, 'W').appendLong(written.bytes());
    } else if (message instanceof Replies replies) {
      putAll(kind(out, 'R'), replies.chunks());
      put(out.appendLong(replies.taken()), Bytes.of(replies.then().name()));
    } else if (message instanceof StandingAsked) {
      kind(out, '?');
    } else if (message instanceof Standing standing) {
      kind(out, 'S').appendByte((byte) (standing.admitted() ? 1 : 0));
    } else {
      kind(out, 'X');
    }
  }

  @Override
  public List<BusMessage> decodeFromWire(int position, Buffer wire) {
    int start = position + Integer.BYTES;
    int length = wire.getInt(position);
    if (length < 0 || length > wire.length() - start) {
      throw new IllegalArgumentException("a bus message is shorter than it says");
    }
    ByteBuffer in = ByteBuffer.wrap(wire.getBytes(start, start + length));
    List<BusMessage> messages = new ArrayList<>();
    while (in.hasRemaining()) {
      messages.add(decode(in));
    }
    return messages;
  }

  private static BusMessage decode(ByteBuffer in) {
    long connection = in.getLong();
    return switch (in.get()) {
      case 'O' -> {
        boolean loopback = in.get() != 0;
        yield new Opened(
            connection, get(in).toUtf8(), get(in).toUtf8(), get(in).toUtf8(), loopback);
      }
      case 'C' -> {
        long bytes = in.getLong();
        List<Bytes[]> commands = new ArrayList<>();
        for (int left = in.getInt(); left > 0; left--) {
          commands.add(getAll(in).toArray(new Bytes[0]));
        }
        yield new Commands(connection, commands, bytes);
      }
      case 'E' -> {
        Bytes error = get(in);
        yield new InputEnded(connection, error.isEmpty() ? null : error.toString());
      }
      case 'W' -> new Written(connection, in.getLong());
      case 'R' ->
          new Replies(connection, getAll(in), in.getLong(), Then.valueOf(get(in).toString()));
      case '?' -> new StandingAsked(connection);
      case 'S' -> new Standing(connection, in.get() != 0);
      case 'X' -> new Closed(connection);
      default -> throw new IllegalArgumentException("a bus message is of an unknown kind");
    };
  }

  private static Buffer kind(Buffer out, char letter) {
    return out.appendByte((byte) letter);
  }

  private static void put(Buffer out, Bytes bytes) {
    out.appendInt(bytes.length()).appendBytes(bytes.array(), bytes.offset(), bytes.length());
  }

  private static void putAll(Buffer out, List<Bytes> list) {
    out.appendInt(list.size());
    list.forEach(bytes -> put(out, bytes));
  }

  @SuppressWarnings("ByteBufferBackingArray") // The buffer wraps one whole array.
  private static Bytes get(ByteBuffer in) {
    int length = in.getInt();
    Bytes bytes = Bytes.wrap(in.array()).slice(in.position(), in.position() + length);
    in.position(in.position() + length);
    return bytes;
  }

  private static List<Bytes> getAll(ByteBuffer in) {
    List<Bytes> list = new ArrayList<>();
    for (int left = in.getInt(); left > 0; left--) {
      list.add(get(in));
    }
    return list;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public byte systemCodecID() {
    return -1;
  }
}
