package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * LZF without any framing, as RDB strings use it. An instance is a compressor.
 *
 * <pre>
 * 000LLLLL bytes               L + 1 literal bytes
 * LLLddddd dddddddd            repeat L + 2 bytes from d + 1 back
 * 111ddddd LLLLLLLL dddddddd   repeat L + 9 bytes from d + 1 back
 * </pre>
 */
final class Lzf {
  private static final int MAX_LITERALS = 32;
  private static final int MIN_MATCH = 3;
  private static final int MAX_MATCH = 264;
  private static final int LONG_MATCH = 7;
  private static final int WINDOW = 8192;
  private static final int HASH_BITS = 12;

  /**
   * Where three bytes with each hash were last seen. A guess is checked before it is used, so what
   * earlier inputs left behind need not be cleared.
   */
  private final int[] lastSeen = new int[1 << HASH_BITS];

  private byte[] output = new byte[0];

  /** Forgets earlier inputs, so that the same inputs give the same output again. */
  void reset() {
    Arrays.fill(lastSeen, 0);
  }

  /** The compressed bytes, until the next call. They may be longer than the input. */
  Bytes compress(Bytes input) {
    int worst = input.length() + input.length() / MAX_LITERALS + 2 + Long.BYTES;
    if (output.length < worst) {
      output = new byte[Math.max(worst, 2 * output.length)];
    }
    byte[] in = input.array();
    int end = input.offset() + input.length();
    int literals = input.offset();
    int written = 0;
    for (int at = literals; at < end - MIN_MATCH; ) {
      int three = LittleEndian.getInt(in, at) << 8;
      int slot = (three * 0x9e3779b1) >>> (Integer.SIZE - HASH_BITS);
      int guess = lastSeen[slot];
      lastSeen[slot] = at;
      if (guess < input.offset()
          || guess >= at
          || at - guess > WINDOW
          || LittleEndian.getInt(in, guess) << 8 != three) {
        at++;
        continue;
      }
      int length = matchLength(in, guess, at, Math.min(MAX_MATCH, end - at));
      written = writeMatch(length, at - guess, writeLiterals(in, literals, at, written));
      at += length;
      literals = at;
    }
    return new Bytes(output, 0, writeLiterals(in, literals, end, written));
  }

  /** Most matches end within a word, and setting up a vector loop would cost more. */
  private static int matchLength(byte[] in, int guess, int at, int longest) {
    long difference =
        longest < Long.BYTES ? 0 : LittleEndian.getLong(in, guess) ^ LittleEndian.getLong(in, at);
    if (difference != 0) {
      return Long.numberOfTrailingZeros(difference) / Byte.SIZE;
    }
    int mismatch = Arrays.mismatch(in, guess, guess + longest, in, at, at + longest);
    return mismatch < 0 ? longest : mismatch;
  }

  private int writeLiterals(byte[] in, int from, int to, int position) {
    if (to - from <= Long.BYTES && from <= in.length - Long.BYTES) {
      // What is written past the literals, if there are any, is overwritten or left out.
      output[position] = (byte) (to - from - 1);
      LittleEndian.putLong(output, position + 1, LittleEndian.getLong(in, from));
      return position + to - from + Math.min(1, to - from);
    }
    while (from < to) {
      int count = Math.min(MAX_LITERALS, to - from);
      output[position++] = (byte) (count - 1);
      System.arraycopy(in, from, output, position, count);
      position += count;
      from += count;
    }
    return position;
  }

  private int writeMatch(int length, int distance, int position) {
    int code = length - 2;
    output[position++] = (byte) ((Math.min(code, LONG_MATCH) << 5) | ((distance - 1) >> 8));
    if (code >= LONG_MATCH) {
      output[position++] = (byte) (code - LONG_MATCH);
    }
    output[position++] = (byte) (distance - 1);
    return position;
  }

  /**
   * Whether so many compressed bytes can give that many: three give one longest match at the most.
   */
  static boolean canExpand(long compressed, int length) {
    return length <= compressed * (MAX_MATCH / 3);
  }

  /** Fills an array from compressed input that comes in pieces. */
  static final class Expander {
    /** A piece of at least so many bytes holds a whole instruction. */
    static final int LONGEST_INSTRUCTION = MAX_LITERALS + 1;

    private final byte[] out;
    private int filled;

    Expander(byte[] out) {
      this.out = out;
    }

    boolean isFull() {
      return filled == out.length;
    }

    /** Returns how many bytes of whole instructions it took, or zero if the input is damaged. */
    int take(Bytes input) {
      int written = filled;
      int at = 0;
      while (at < input.length()) {
        int control = input.at(at);
        boolean longMatch = control >> 5 == LONG_MATCH;
        int size = control < MAX_LITERALS ? control + 2 : longMatch ? 3 : 2;
        if (size > input.length() - at) {
          break;
        }
        int count =
            control < MAX_LITERALS
                ? control + 1
                : (control >> 5) + 2 + (longMatch ? input.at(at + 1) : 0);
        if (count > out.length - written) {
          return 0;
        }
        if (control < MAX_LITERALS) {
          System.arraycopy(input.array(), input.offset() + at + 1, out, written, count);
        } else {
          int distance = ((control & 31) << 8) + input.at(at + size - 1) + 1;
          if (distance > written) {
            return 0;
          }
          repeat(out, written, distance, count);
        }
        written += count;
        at += size;
      }
      filled = written;
      return at;
    }
  }

  /** The original bytes, or null unless the input is sound and gives exactly that many. */
  static byte @Nullable [] decompress(Bytes input, int length) {
    if (!canExpand(input.length(), length)) {
      return null;
    }
    byte[] out = new byte[length];
    Expander expander = new Expander(out);
    return expander.take(input) == input.length() && expander.isFull() ? out : null;
  }

  /** A match may run into its own output, and then each copy doubles what there is to copy. */
  private static void repeat(byte[] out, int position, int distance, int count) {
    for (int done = 0; done < count; ) {
      int step = Math.min(distance + done, count - done);
      System.arraycopy(out, position - distance, out, position + done, step);
      done += step;
    }
  }
}
