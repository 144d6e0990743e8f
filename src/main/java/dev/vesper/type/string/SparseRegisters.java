package dev.vesper.type.string;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.type.MalformedValueException;
import java.util.ArrayList;
import java.util.List;

/**
 * The registers of a sparse {@link HyperLogLog}, as runs of equal ones. Lengths and ranks are
 * stored less one.
 *
 * <pre>
 * 00llllll           up to 64 zeros
 * 01llllll llllllll  up to 16384 zeros
 * 1rrrrrll           up to 4 registers of a rank up to 32
 * </pre>
 */
final class SparseRegisters {
  private static final int HIGHEST_RANK = 32;
  private static final int LONGEST_RANK_RUN = 4;
  private static final int LONGEST_SHORT_RUN = 64;
  private static final int LONGEST_SPLIT = 5;
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final long EACH_PAIR = 0x0001000100010001L;

  /** How far Redis looks for runs to join, which decides the bytes that result. */
  private static final int JOIN_STEPS = 5;

  enum Outcome {
    UNCHANGED,
    RAISED,
    DOES_NOT_FIT
  }

  /** So many registers of one rank, written in {@code size} bytes. */
  private record Run(int rank, int length, int size) {}

  private SparseRegisters() {}

  private static Run runAt(Bytes bytes, int at) throws MalformedValueException {
    MalformedValueException.check(at < bytes.length(), "too few registers");
    int first = bytes.at(at);
    if (first >= 0x80) {
      return new Run((first >> 2 & 0x1f) + 1, (first & 3) + 1, 1);
    } else if (first < 0x40) {
      return new Run(0, first + 1, 1);
    }
    MalformedValueException.check(at + 1 < bytes.length(), "a run is cut short");
    return new Run(0, ((first & 0x3f) << Byte.SIZE | bytes.at(at + 1)) + 1, 2);
  }

  /** Writes a run, unless it is empty, and returns the position after it. */
  static int writeRun(byte[] target, int at, int rank, int length) {
    if (length == 0) {
      return at;
    } else if (rank > 0) {
      target[at] = (byte) (0x80 | (rank - 1) << 2 | (length - 1));
    } else if (length <= LONGEST_SHORT_RUN) {
      target[at] = (byte) (length - 1);
    } else {
      target[at++] = (byte) (0x40 | (length - 1) >> Byte.SIZE);
      target[at] = (byte) (length - 1);
    }
    return at + 1;
  }

  static void mergeInto(Bytes bytes, Registers registers) throws MalformedValueException {
    int index = 0;
    for (int at = HyperLogLog.HEADER; at < bytes.length(); ) {
      Run run = runAt(bytes, at);
      MalformedValueException.check(
          index + run.length() <= HyperLogLog.REGISTERS, "too many registers");
      for (int i = index; run.rank() > 0 && i < index + run.length(); i++) {
        registers.raise(i, run.rank());
      }
      index += run.length();
      at += run.size();
    }
    MalformedValueException.check(index == HyperLogLog.REGISTERS, "too few registers");
  }

  static String describe(Bytes bytes) throws MalformedValueException {
    List<String> runs = new ArrayList<>();
    for (int at = HyperLogLog.HEADER; at < bytes.length(); ) {
      Run run = runAt(bytes, at);
      String kind = run.rank() > 0 ? "v:" + run.rank() + "," : run.size() == 1 ? "z:" : "Z:";
      runs.add(kind + run.length());
      at += run.size();
    }
    return String.join(" ", runs);
  }

  /** Raises one register by splitting its run, unless the string would grow past the limit. */
  static Outcome raise(StringValue string, int index, int rank, long limit)
      throws MalformedValueException {
    if (rank > HIGHEST_RANK) {
      return Outcome.DOES_NOT_FIT;
    }
    Bytes bytes = string.bytes();
    int at = HyperLogLog.HEADER;
    int previous = at;
    int before = index;
    // Nearly all of PFADD's time goes here, so the runs are passed without being decoded in full.
    byte[] array = bytes.array();
    for (int base = bytes.offset(), last = bytes.length() - 1; at < last; ) {
      int eight = last - at < Long.BYTES ? -1 : lengthOfEight(array, base + at);
      if (eight >= 0 && before >= eight) {
        before -= eight;
        at += Long.BYTES;
        previous = at - 1;
        continue;
      }
      int first = array[base + at];
      boolean wide = first >= 0x40;
      int length =
          1
              + (wide
                  ? (first & 0x3f) << Byte.SIZE | (array[base + at + 1] & 0xff)
                  : first & (first < 0 ? 3 : 0x3f));
      if (before < length) {
        break;
      }
      before -= length;
      previous = at;
      at += wide ? 2 : 1;
    }
    Run run = runAt(bytes, at);
    MalformedValueException.check(before < run.length(), "too few registers");
    if (run.rank() >= rank) {
      return Outcome.UNCHANGED;
    }
    byte[] split = new byte[LONGEST_SPLIT];
    int size = writeRun(split, 0, run.rank(), before);
    size = writeRun(split, size, rank, 1);
    size = writeRun(split, size, run.rank(), run.length() - before - 1);
    if (size > run.size() && (long) bytes.length() + size - run.size() > limit) {
      return Outcome.DOES_NOT_FIT;
    }
    string.replace(at, run.size(), new Bytes(split, 0, size));
    join(string, previous);
    return Outcome.RAISED;
  }

  /** How many registers eight runs of one byte cover, or -1 if a wide run begins among them. */
  private static int lengthOfEight(byte[] array, int at) {
    long runs = LittleEndian.getLong(array, at);
    long ranked = runs >>> 7 & EACH_BYTE;
    if ((runs >>> 6 & EACH_BYTE & ~ranked) != 0) {
      return -1;
    }
    long lengths = runs & ((EACH_BYTE * 0x3f) ^ (ranked * 0x3c));
    long pairs = (lengths + (lengths >>> Byte.SIZE)) & (EACH_PAIR * 0xff);
    return (int) ((pairs * EACH_PAIR) >>> 48) + Long.BYTES;
  }

  private static void join(StringValue string, int from) throws MalformedValueException {
    int at = from;
    for (int step = 0; step < JOIN_STEPS && at + 1 < string.length(); step++) {
      Bytes bytes = string.bytes();
      Run run = runAt(bytes, at);
      Run next = run.rank() == 0 ? run : runAt(bytes, at + 1);
      int length = run.length() + next.length();
      if (run.rank() > 0 && run.rank() == next.rank() && length <= LONGEST_RANK_RUN) {
        byte[] joined = new byte[1];
        writeRun(joined, 0, run.rank(), length);
        string.replace(at, 2, Bytes.wrap(joined));
      } else {
        at += run.size();
      }
    }
  }
}
