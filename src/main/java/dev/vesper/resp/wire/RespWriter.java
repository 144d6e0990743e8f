package dev.vesper.resp.wire;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.bytes.Integers;
import dev.vesper.memory.Meter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Encodes replies in the client's protocol version, so that a handler need not know which that is.
 */
public final class RespWriter extends ChunkedOutput {
  /** A reply has passed the writer's limit. */
  public static final class TooLargeException extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooLargeException(long limit) {
      super("reply is larger than the limit of " + limit + " bytes", null, false, false);
    }
  }

  /** Says what becomes of output for which there is no room. */
  public interface Owner {
    /** Whether the command under way can still end with an error, and have had no effect. */
    default boolean mayRefuse() {
      return true;
    }

    /** Whether so many bytes are to be taken all the same. If not, all output is discarded. */
    default boolean overdraws(long bytes) {
      return true;
    }

    /** Whether whoever is handed the chunks releases them, so that they may be blobs. */
    default boolean takesBlobs() {
      return false;
    }
  }

  private static final Owner NOBODY = new Owner() {};
  private static final int HEADER_ROOM = Integers.MAX_LENGTH + 3;

  private boolean resp3;

  public RespWriter() {
    this(Meter.NONE);
  }

  public RespWriter(Meter meter) {
    this(meter, NOBODY);
  }

  public RespWriter(Meter meter, Owner owner) {
    super(meter, owner);
  }

  /** For the few replies whose shape, and not only their encoding, depends on the version. */
  public boolean isResp3() {
    return resp3;
  }

  public void setResp3(boolean on) {
    resp3 = on;
  }

  public void ok() {
    room(5);
    chunk[position] = '+';
    chunk[position + 1] = 'O';
    chunk[position + 2] = 'K';
    position = crlf(position + 3);
  }

  /** A simple string, of one byte for each character. */
  public void status(String text) {
    line('+', text);
  }

  /** An error that begins with its code, such as {@code ERR}, of one byte for each character. */
  public void error(String text) {
    line('-', text);
  }

  public void error(ErrorReply error) {
    line('-', error.line());
  }

  public void integer(long value) {
    header(':', value);
  }

  /** The integer 1 or 0, in either version. */
  public void flag(boolean value) {
    header(':', value ? 1 : 0);
  }

  public void bool(boolean value) {
    if (resp3) {
      line('#', value ? "t" : "f");
    } else {
      flag(value);
    }
  }

  public void bulk(Bytes value) {
    int length = value.length();
    if (length >= Blob.SMALLEST) {
      largeBulk(value);
      return;
    }
    room(length + HEADER_ROOM + 2);
    chunk[position] = '$';
    position = crlf(value.copyTo(chunk, crlf(Integers.write(length, chunk, position + 1))));
  }

  private void largeBulk(Bytes value) {
    header('$', value.length());
    raw(value);
    room(2);
    position = crlf(position);
  }

  public void bulk(byte[] array, int offset, int length) {
    if (length > chunk.length - position - HEADER_ROOM - 2) {
      bulk(new Bytes(array, offset, length));
      return;
    }
    chunk[position] = '$';
    int at = crlf(Integers.write(length, chunk, position + 1));
    System.arraycopy(array, offset, chunk, at, length);
    position = crlf(at + length);
  }

  /** A bulk string of the number in decimal. */
  public void bulk(long number) {
    room(2 * HEADER_ROOM);
    chunk[position] = '$';
    int at = crlf(Integers.write(Integers.length(number), chunk, position + 1));
    position = crlf(Integers.write(number, chunk, at));
  }

  /** A bulk string of one byte for each character. */
  public void bulk(String value) {
    bulk(Bytes.of(value));
  }

  /** The name of a map's entry. Its value must follow. */
  public RespWriter field(String name) {
    bulk(name);
    return this;
  }

  public void bulkOrNull(@Nullable Bytes value) {
    if (value == null) {
      nullBulk();
    } else {
      bulk(value);
    }
  }

  /** An array of bulk strings. */
  public void bulks(List<Bytes> values) {
    array(values.size());
    for (Bytes value : values) {
      bulk(value);
    }
  }

  /** A command as a client would send it. */
  public void command(Bytes[] args) {
    array(args.length);
    for (Bytes arg : args) {
      bulk(arg);
    }
  }

  public void nullBulk() {
    line(resp3 ? '_' : '$', resp3 ? "" : "-1");
  }

  public void nullArray() {
    line(resp3 ? '_' : '*', resp3 ? "" : "-1");
  }

  /** A double, which RESP2 gets as a bulk string. */
  public void decimal(double value) {
    room(Doubles.MAX_LENGTH + 7);
    if (resp3) {
      chunk[position] = ',';
      position = crlf(Doubles.write(value, chunk, position + 1));
      return;
    }
    // The digits go where a length of two digits would leave them.
    int start = position + 5;
    int length = Doubles.write(value, chunk, start) - start;
    chunk[position] = '$';
    int at = crlf(Integers.write(length, chunk, position + 1));
    if (at < start) {
      System.arraycopy(chunk, start, chunk, at, length);
    }
    position = crlf(at + length);
  }

  /** A double that is already written out. */
  public void decimal(Bytes digits) {
    if (resp3) {
      room(digits.length() + 3);
      chunk[position] = ',';
      position = crlf(digits.copyTo(chunk, position + 1));
    } else {
      bulk(digits);
    }
  }

  public void bigNumber(String digits) {
    if (resp3) {
      line('(', digits);
    } else {
      bulk(digits);
    }
  }

  /** Text for people to read, in a format named by three letters, such as {@code txt}. */
  public void verbatim(String format, Bytes text) {
    if (resp3) {
      header('=', text.length() + 4L);
      raw(Bytes.of(format + ":"));
      raw(text);
      room(2);
      position = crlf(position);
    } else {
      bulk(text);
    }
  }

  /** Begins an array. So many replies must follow. */
  public void array(long count) {
    header('*', count);
  }

  /** Begins a map. So many keys, each with its value, must follow. */
  public void map(long pairs) {
    header(resp3 ? '%' : '*', resp3 ? pairs : pairs * 2);
  }

  public void set(long count) {
    header(resp3 ? '~' : '*', count);
  }

  public void push(long count) {
    header(resp3 ? '>' : '*', count);
  }

  /** Begins an attribute, which only RESP3 has. */
  public void attribute(long pairs) {
    header('|', pairs);
  }

  /** What a meter counts for these chunks. */
  public static long weight(List<Bytes> chunks) {
    long weight = 0;
    for (int i = 0; i < chunks.size(); i++) {
      weight += chunks.get(i).weight();
    }
    return weight;
  }

  private void header(char type, long value) {
    room(HEADER_ROOM);
    chunk[position] = (byte) type;
    position = crlf(Integers.write(value, chunk, position + 1));
  }

  private void line(char type, String text) {
    room(text.length() + 3);
    int at = position;
    chunk[at++] = (byte) type;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      // A line break in a user's text would end the reply and let the rest pass for another.
      chunk[at++] = (byte) (c == '\r' || c == '\n' ? ' ' : c > 0xff ? '?' : c);
    }
    position = crlf(at);
  }

  private int crlf(int at) {
    chunk[at] = '\r';
    chunk[at + 1] = '\n';
    return at + 2;
  }
}
