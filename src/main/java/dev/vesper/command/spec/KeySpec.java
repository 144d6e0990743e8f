package dev.vesper.command.spec;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import java.util.function.IntConsumer;

/** Where some of a command's keys are among its arguments. */
public sealed interface KeySpec {
  KeyAccess access();

  /** Reports the position of each key. False if the arguments are too malformed to tell. */
  boolean locate(Bytes[] args, IntConsumer positions);

  /** From one position to another, which counts from the end if it is negative. */
  record Range(int first, int last, int step, KeyAccess access) implements KeySpec {
    @Override
    public boolean locate(Bytes[] args, IntConsumer positions) {
      int end = Math.min(args.length - 1, last < 0 ? args.length + last : last);
      for (int i = first; i <= end; i += step) {
        positions.accept(i);
      }
      return true;
    }
  }

  /** A number at this position, and then that many keys, so many words apart. */
  record Counted(int position, int step, KeyAccess access) implements KeySpec {
    public Counted(int position, KeyAccess access) {
      this(position, 1, access);
    }

    @Override
    public boolean locate(Bytes[] args, IntConsumer positions) {
      long count = Integers.parse(args[position]);
      if (count < 0 || count > (args.length - position - 1) / step) {
        return false;
      }
      for (int i = 0; i < count; i++) {
        positions.accept(position + 1 + i * step);
      }
      return true;
    }
  }

  /** What follows a keyword, which is looked for from a position on. */
  record AfterKeyword(String keyword, int from, Extent extent, KeyAccess access)
      implements KeySpec {
    @Override
    public boolean locate(Bytes[] args, IntConsumer positions) {
      for (int at = from; at < args.length - 1; at++) {
        if (args[at].is(keyword)) {
          int rest = args.length - at - 1;
          int count = extent == Extent.ONE ? 1 : extent == Extent.HALF ? rest / 2 : rest;
          for (int i = 1; i <= count; i++) {
            positions.accept(at + i);
          }
          // An option may be given again, and each of its keys needs its permission.
          if (extent != Extent.ONE) {
            break;
          }
        }
      }
      return true;
    }
  }

  /** Keys that only the command itself can find. */
  record Unknown(KeyAccess access) implements KeySpec {
    @Override
    public boolean locate(Bytes[] args, IntConsumer positions) {
      return true;
    }
  }

  /** How many of the arguments after a keyword are keys. */
  enum Extent {
    ONE,
    HALF,
    ALL
  }
}
