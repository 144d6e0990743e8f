package dev.vesper.persistence.load;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RequestLimits;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** Reads the commands of an append-only file, and tells a torn end from damage before the end. */
final class LogReader {
  /** Input that no crash can have left. */
  static final class DamageException extends IOException {
    private static final long serialVersionUID = 1;

    DamageException(String problem, long offset) {
      super(problem + " at offset " + offset);
    }
  }

  private static final int LONGEST_NUMBER = 10;
  private static final Bytes[] NO_COMMAND = {};

  private final InputStream in;
  private final long size;
  private final Meter meter;
  private final byte[] buffer = new byte[64 * 1024];
  private int position;
  private int limit;
  private long offset;
  private long intact;

  /** The stream is at this offset of a file of this size. */
  LogReader(InputStream in, long offset, long size, Meter meter) {
    this.meter = meter;
    this.in = in;
    this.offset = offset;
    this.intact = offset;
    this.size = size;
  }

  /** Where the last whole command or transaction ends. */
  long intactLength() {
    return intact;
  }

  /**
   * Adds one command, or all those of one transaction, with their offsets. False, with nothing
   * added, at the end of the file or at a tail that was cut short.
   */
  boolean read(List<Bytes[]> commands, List<Long> offsets) throws IOException {
    int before = commands.size();
    boolean inTransaction = false;
    try {
      do {
        long start = offset;
        Bytes[] command = command();
        boolean multi = command.length == 1 && command[0].is("multi");
        boolean exec = command.length == 1 && command[0].is("exec");
        if ((multi && inTransaction) || (exec && !inTransaction)) {
          throw new DamageException(multi ? "MULTI inside MULTI" : "EXEC without MULTI", start);
        } else if (multi || exec) {
          inTransaction = multi;
        } else if (command.length > 0) {
          commands.add(command);
          offsets.add(start);
        }
      } while (inTransaction);
      intact = offset;
      return true;
    } catch (EOFException torn) {
      commands.subList(before, commands.size()).clear();
      offsets.subList(before, offsets.size()).clear();
      return false;
    }
  }

  private Bytes[] command() throws IOException {
    int type = next();
    if (type == '#') {
      while (next() != '\n') {
        // An annotation, such as a timestamp.
      }
      return NO_COMMAND;
    }
    expect(type, '*');
    long count = number();
    if (count == 0) {
      throw new DamageException("a command without a name", offset);
    }
    List<Bytes> words = new ArrayList<>();
    while (words.size() < count) {
      expect(next(), '$');
      words.add(bulk(number()));
    }
    return words.toArray(NO_COMMAND);
  }

  private long number() throws IOException {
    long value = 0;
    int digits = 0;
    int c = next();
    for (; c >= '0' && c <= '9' && digits < LONGEST_NUMBER; c = next(), digits++) {
      value = value * 10 + c - '0';
    }
    expect(c, digits == 0 ? '0' : '\r');
    expect(next(), '\n');
    return value;
  }

  private Bytes bulk(long length) throws IOException {
    if (length > Integer.MAX_VALUE - 8) {
      throw new DamageException("an impossible length", offset);
    }
    if (length > size - offset) {
      throw new EOFException();
    }
    meter.require(Heap.footprint(length) + 2L * RequestLimits.ARGUMENT_OVERHEAD);
    byte[] bytes = new byte[(int) length];
    for (int done = 0; done < length; ) {
      fill();
      int count = Math.min(bytes.length - done, limit - position);
      System.arraycopy(buffer, position, bytes, done, count);
      position += count;
      offset += count;
      done += count;
    }
    expect(next(), '\r');
    expect(next(), '\n');
    return Bytes.wrap(bytes);
  }

  private void expect(int actual, char wanted) throws IOException {
    if (actual == wanted) {
      return;
    }
    long at = offset - 1;
    // After a power cut a file may have its length but zeros for its last blocks: that ends here.
    for (int c = actual; c == 0; ) {
      c = next();
    }
    String found = Bytes.wrap(new byte[] {(byte) actual}).quoted();
    throw new DamageException("an unexpected " + found, at);
  }

  private int next() throws IOException {
    fill();
    offset++;
    return buffer[position++] & 0xff;
  }

  private void fill() throws IOException {
    if (position == limit) {
      position = 0;
      limit = in.readNBytes(buffer, 0, buffer.length);
      if (limit == 0) {
        throw new EOFException();
      }
    }
  }
}
