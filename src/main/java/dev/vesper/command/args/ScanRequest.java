package dev.vesper.command.args;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.type.ValueType;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.zset.SortedSetValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of SCAN, HSCAN, SSCAN and ZSCAN. */
public record ScanRequest(
    int count, @Nullable Glob pattern, @Nullable Bytes type, boolean noValues) {
  private static final int DEFAULT_COUNT = 10;

  /** An unsigned 64-bit number. */
  public static long cursor(Bytes text) {
    try {
      return Long.parseUnsignedLong(CommandException.clip(text));
    } catch (NumberFormatException e) {
      throw error("invalid cursor");
    }
  }

  /** The options for a collection of this type, or, if that is null, for the keys. */
  public static ScanRequest parse(Options options, @Nullable ValueType scanned) {
    long count = DEFAULT_COUNT;
    Glob pattern = null;
    Bytes type = null;
    boolean noValues = false;
    while (options.hasNext()) {
      if (options.take("count", 1)) {
        count = options.nextInteger();
        if (count < 1) {
          throw CommandException.syntax();
        }
      } else if (options.take("match", 1)) {
        pattern = new Glob(options.next());
      } else if (scanned == null && options.take("type", 1)) {
        type = options.next();
      } else if (options.take("novalues")) {
        if (scanned != HashValue.TYPE) {
          throw error("NOVALUES option can only be used in HSCAN");
        }
        noValues = true;
      } else if (options.take("noscores")) {
        if (scanned != SortedSetValue.TYPE) {
          throw error("NOSCORES option can only be used in ZSCAN");
        }
        noValues = true;
      } else {
        throw CommandException.syntax();
      }
    }
    return new ScanRequest((int) Math.min(count, Integer.MAX_VALUE), pattern, type, noValues);
  }

  public boolean matches(Bytes name) {
    return pattern == null || pattern.test(name);
  }

  public static void reply(Call call, long cursor, List<Bytes> found) {
    call.reply().array(2);
    call.reply().bulk(cursor);
    call.reply().bulks(found);
  }
}
