package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;

import dev.vesper.command.Call;
import dev.vesper.command.args.Options;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import org.jspecify.annotations.Nullable;

/** The options of XTRIM, and those that XADD has before its id. */
final class TrimOptions {
  private static final long NONE = -1;
  private static final long DEFAULT_NODES = 100;
  private static final long DEFAULT_ENTRIES = 10_000;

  private final boolean internal;
  private long maxLength = NONE;
  private @Nullable StreamId minId;
  private boolean approximate;
  private long limit = NONE;

  TrimOptions(Call call) {
    internal = call.session().isInternal();
  }

  /** Passes one option, if one is next. */
  boolean take(Options options) {
    if (options.take("maxlen", 1)) {
      beginThreshold(options);
      maxLength = options.nextInteger();
      if (maxLength < 0) {
        throw error("The MAXLEN argument must be >= 0.");
      }
    } else if (options.take("minid", 1)) {
      beginThreshold(options);
      minId = StreamIds.exact(options.next());
    } else if (options.take("limit", 1)) {
      limit = options.nextInteger();
      if (limit < 0) {
        throw error("The LIMIT argument must be >= 0.");
      }
    } else {
      // Redis 8.2's name for what trimming has always done.
      return internal && options.take("keepref");
    }
    return true;
  }

  private void beginThreshold(Options options) {
    if (hasThreshold()) {
      throw error("syntax error, MAXLEN and MINID options at the same time are not compatible");
    }
    approximate = !options.take("=", 1) && options.take("~", 1);
  }

  private boolean hasThreshold() {
    return maxLength != NONE || minId != null;
  }

  void check(boolean thresholdRequired) {
    if (limit > 0 && !hasThreshold()) {
      throw error("syntax error, LIMIT cannot be used without specifying a trimming strategy");
    } else if (thresholdRequired && !hasThreshold()) {
      throw error("syntax error, XTRIM must be called with a trimming strategy");
    } else if (limit != NONE && !approximate && !internal) {
      throw error("syntax error, LIMIT cannot be used without the special ~ option");
    }
  }

  /** Returns how many entries it removed. */
  long trim(StreamValue stream, EncodingLimits limits) {
    // A master turns its ~ into the exact result, and leaves the LIMIT standing.
    long most = internal ? 0 : limit != NONE ? limit : approximate ? defaultLimit(limits) : 0;
    if (minId != null) {
      return stream.trimBefore(minId, approximate, most);
    }
    return maxLength == NONE ? 0 : stream.trimToLength(maxLength, approximate, most);
  }

  private static long defaultLimit(EncodingLimits limits) {
    long perNode = limits.streamNodeMaxEntries();
    return perNode == 0 ? DEFAULT_ENTRIES : DEFAULT_NODES * Math.min(perNode, DEFAULT_ENTRIES);
  }
}
