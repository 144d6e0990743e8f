package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Options;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamEntry;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The options of XTRIM, and those that XADD has before its id. */
final class TrimOptions {
  private static final long NONE = -1;
  private static final long DEFAULT_NODES = 100;
  private static final long DEFAULT_ENTRIES = 10_000;

  private final Call call;
  private final boolean internal;
  private long maxLength = NONE;
  private @Nullable StreamId minId;
  private boolean approximate;
  private long limit = NONE;
  private @Nullable References references;
  private StreamId lastRemoved = StreamId.MIN;
  private List<Effect> acknowledgements = List.of();

  TrimOptions(Call call) {
    this.call = call;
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
      return references == null && (references = References.take(options)) != null;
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
    if (references == References.ACKED && hasThreshold()) {
      StreamId last = minId == null ? StreamId.MAX : minId.previous();
      return last == null
          ? 0
          : stream.trimAcknowledged(Math.max(0, maxLength), last, most, id -> lastRemoved = id);
    }
    if (references == References.DELREF) {
      return trimWithReferences(stream, most);
    }
    return trim(stream, approximate, most);
  }

  private long trim(StreamValue stream, boolean byNodes, long most) {
    if (minId != null) {
      return stream.trimBefore(minId, byNodes, most);
    }
    return maxLength == NONE ? 0 : stream.trimToLength(maxLength, byNodes, most);
  }

  /** An entry that was deleted earlier stays pending. */
  private long trimWithReferences(StreamValue stream, long most) {
    Map<ConsumerGroup, List<StreamId>> atRisk = new LinkedHashMap<>();
    long excess = minId != null ? stream.size() : maxLength == NONE ? 0 : stream.size() - maxLength;
    Iterator<StreamEntry> oldest = stream.range(StreamId.MIN, StreamId.MAX, false).iterator();
    for (long left = most > 0 ? Math.min(most, excess) : excess;
        left > 0 && !stream.groups().isEmpty();
        left--) {
      StreamId id = oldest.next().id();
      if (minId != null && !id.isBefore(minId)) {
        break;
      }
      for (ConsumerGroup group : stream.groups()) {
        PendingEntry pending = group.pending().get(id);
        if (pending != null) {
          atRisk.computeIfAbsent(group, first -> new ArrayList<>()).add(pending.id());
        }
      }
    }
    long removed = trim(stream, false, most);
    acknowledgements = new ArrayList<>();
    atRisk.forEach(
        (group, ids) -> {
          ids.removeIf(
              id ->
                  (stream.size() > 0 && !id.isBefore(stream.firstId())) || !group.acknowledge(id));
          if (!ids.isEmpty() && call.sinkCount() > 0) {
            acknowledgements.add(
                Effect.of("XACK")
                    .and(call.key())
                    .and(group.name())
                    .and(ids.stream().map(StreamId::format).toList()));
          }
        });
    return removed;
  }

  /**
   * Adds the options that repeat the trim. Another server has other nodes, so they are exact, and
   * they are Redis 7.4's unless entries were left before one that was removed.
   */
  Effect describe(Effect effect, StreamValue stream) {
    return stream.size() > 0 && stream.firstId().isBefore(lastRemoved)
        ? effect.and("ACKED").and("MINID").and(afterRemoved())
        : effect.and("MAXLEN").and(stream.size());
  }

  private Bytes afterRemoved() {
    return Objects.requireNonNullElse(lastRemoved.next(), StreamId.MAX).format();
  }

  void emitAcknowledgements() {
    acknowledgements.forEach(effect -> effect.emit(call));
  }

  private static long defaultLimit(EncodingLimits limits) {
    long perNode = limits.streamNodeMaxEntries();
    return perNode == 0 ? DEFAULT_ENTRIES : DEFAULT_NODES * Math.min(perNode, DEFAULT_ENTRIES);
  }
}
