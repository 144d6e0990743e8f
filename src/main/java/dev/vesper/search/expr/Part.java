package dev.vesper.search.expr;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.search.work.Work;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A shard's part of a result: a run of {@link Values}, as one string. Any client may forge one. */
public final class Part {
  private static final int MOST_DEPTH = 8;

  private final StringBuilder out = new StringBuilder();
  private final Work work;

  public Part(Work work) {
    this.work = work;
  }

  public void add(@Nullable Object value) {
    work.keep(3 * Values.weight(value));
    append(value);
  }

  private void append(@Nullable Object value) {
    if (value instanceof Double number) {
      append('d', Double.doubleToLongBits(number), Long.BYTES);
    } else if (value instanceof String text) {
      append('s', text.length(), Integer.BYTES);
      out.append(text);
    } else if (value instanceof List<?> list) {
      append('l', list.size(), Integer.BYTES);
      list.forEach(this::append);
    } else {
      out.append(value == null ? '-' : 'n');
    }
  }

  private void append(char tag, long number, int bytes) {
    out.append(tag);
    for (int i = bytes - 1; i >= 0; i--) {
      out.append((char) ((number >>> (8 * i)) & 0xff));
    }
  }

  public void write(RespWriter reply) {
    reply.bulk(out.toString());
  }

  /** Adds tasks that give each part's first list to one sink, and its others to another. */
  public static void read(
      List<Bytes> parts, Work work, Consumer<List<?>> heads, Consumer<List<?>> rows) {
    parts.forEach(part -> work.then(() -> read(part, work, heads, rows)));
  }

  private static void read(Bytes part, Work work, Consumer<List<?>> heads, Consumer<List<?>> rows) {
    work.keep(part.length());
    ByteBuffer in = ByteBuffer.wrap(part.toArray());
    work.finish(
        () -> {
          try {
            for (int i = 0; i < 16 && in.hasRemaining(); i++) {
              (in.position() == 0 ? heads : rows)
                  .accept((List<?>) Objects.requireNonNull(next(in, 0)));
            }
          } catch (BufferUnderflowException
              | ClassCastException
              | IndexOutOfBoundsException
              | NullPointerException e) {
            throw broken();
          }
          return !in.hasRemaining();
        });
  }

  private static @Nullable Object next(ByteBuffer in, int depth) {
    byte tag = in.get();
    if (tag == 'd') {
      return in.getDouble();
    } else if (tag != 's' && tag != 'l') {
      return tag == 'n' ? Values.NULL : null;
    }
    int count = in.getInt();
    if (count < 0 || count > in.remaining() || depth > MOST_DEPTH) {
      throw broken();
    } else if (tag == 's') {
      byte[] text = new byte[count];
      in.get(text);
      return Bytes.wrap(text).toString();
    }
    List<@Nullable Object> items = new ArrayList<>();
    while (items.size() < count) {
      items.add(next(in, depth + 1));
    }
    return items;
  }

  private static CommandException broken() {
    return CommandException.of("A shard's part of the result is broken");
  }
}
