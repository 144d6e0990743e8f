package dev.vesper.resp.wire;

import dev.vesper.type.Bytes;
import dev.vesper.type.Doubles;
import dev.vesper.type.Integers;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Encodes replies in the client's protocol version, so that a handler need not know which that is.
 *
 * <p>Output goes into chunks of bounded size, which are handed over whole and never written again.
 */
public final class RespWriter {
  /** A reply has passed the writer's limit. */
  public static final class TooLargeException extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooLargeException(long limit) {
      super("ERR reply is larger than the limit of " + limit + " bytes", null, false, false);
    }
  }

  private static final int SMALLEST_CHUNK = 64;
  private static final int LARGEST_CHUNK = 128 * 1024;
  private static final int HEADER_ROOM = Integers.MAX_LENGTH + 3;
  private static final byte[] NO_CHUNK = {};

  private long limit = Long.MAX_VALUE;
  private long refuseAbove = Long.MAX_VALUE;
  private @Nullable List<Bytes> sealed;
  private long sealedBytes;
  private byte[] chunk = NO_CHUNK;
  private int position;
  private int firstChunkSize = SMALLEST_CHUNK;
  private boolean resp3;

  /** From now on, throws {@link TooLargeException} rather than take so many more bytes. */
  public void limit(long bytes) {
    limit = bytes;
    refuseAbove = size() + bytes;
  }

  public void liftLimit() {
    refuseAbove = Long.MAX_VALUE;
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
    if (length > chunk.length - position - HEADER_ROOM - 2) {
      if (length > LARGEST_CHUNK / 8) {
        header('$', length);
        raw(value);
        room(2);
        position = crlf(position);
        return;
      }
      nextChunk(length + HEADER_ROOM + 2);
    }
    chunk[position] = '$';
    position = crlf(value.copyTo(chunk, crlf(Integers.write(length, chunk, position + 1))));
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
    decimal(Doubles.format(value));
  }

  /** A double that is already written out. */
  public void decimal(Bytes digits) {
    if (resp3) {
      line(',', digits.toString());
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

  /** Bytes that are already encoded. */
  public void raw(Bytes encoded) {
    checkLimit(encoded.length());
    for (int done = 0; done < encoded.length(); ) {
      int left = encoded.length() - done;
      if (position == chunk.length) {
        nextChunk(Math.min(left + 2, LARGEST_CHUNK));
      }
      int count = Math.min(left, chunk.length - position);
      System.arraycopy(encoded.array(), encoded.offset() + done, chunk, position, count);
      position += count;
      done += count;
    }
  }

  /** How many bytes are waiting. */
  public long size() {
    return sealedBytes + position;
  }

  /** Takes back all that was written since {@link #size()} was this. */
  public void truncate(long size) {
    while (sealed != null && size < sealedBytes) {
      Bytes last = sealed.remove(sealed.size() - 1);
      sealedBytes -= last.length();
      chunk = last.array();
    }
    position = (int) (size - sealedBytes);
  }

  /** Hands over what is waiting. */
  public List<Bytes> drain() {
    // A client mostly repeats itself, so the next replies should fit one chunk of about this size.
    firstChunkSize = (int) Math.min(LARGEST_CHUNK, size() + size() / 8 + SMALLEST_CHUNK);
    List<Bytes> chunks;
    if (sealed == null) {
      chunks = position == 0 ? List.of() : List.of(new Bytes(chunk, 0, position));
    } else {
      chunks = seal();
    }
    sealed = null;
    sealedBytes = 0;
    chunk = NO_CHUNK;
    position = 0;
    return chunks;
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

  private void room(int bytes) {
    if (bytes > chunk.length - position) {
      nextChunk(bytes);
    }
  }

  private void nextChunk(int needed) {
    checkLimit(needed);
    int size = position == 0 ? firstChunkSize : (int) Math.min(LARGEST_CHUNK, size() * 2);
    byte[] next = new byte[Math.max(needed, size)];
    if (position > 0) {
      seal();
    }
    chunk = next;
    position = 0;
  }

  private List<Bytes> seal() {
    if (sealed == null) {
      sealed = new ArrayList<>();
    }
    sealed.add(new Bytes(chunk, 0, position));
    sealedBytes += position;
    return sealed;
  }

  private void checkLimit(int more) {
    if (size() + more > refuseAbove) {
      throw new TooLargeException(limit);
    }
  }
}
