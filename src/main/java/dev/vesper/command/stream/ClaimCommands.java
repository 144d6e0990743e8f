package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.Tip;
import dev.vesper.type.Counts;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamEntry;
import dev.vesper.type.stream.StreamId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Commands that hand pending entries to another consumer. Their reply may be refused, so they plan,
 * reply, and only then change the group.
 */
final class ClaimCommands {
  private static final long DEFAULT_COUNT = 100;
  private static final long LOOKS_PER_CLAIM = 10;
  private static final long LARGEST_COUNT = Long.MAX_VALUE / 16;

  /** A negative count of deliveries means that none was given. */
  private record Claim(
      long time, long deliveries, boolean force, boolean justIds, StreamId lastId) {
    long deliveriesAfter(long before) {
      return deliveries >= 0 ? deliveries : justIds ? before : Counts.next(before);
    }
  }

  /** What is to happen to a pending entry. Without an entry in the stream, it is dropped. */
  private record Step(StreamId id, @Nullable StreamEntry entry, long deliveries) {}

  private ClaimCommands() {}

  static void register(CommandTable.Family family) {
    family
        .add(
            "xclaim key group consumer min-idle-time id [id ...] [IDLE milliseconds] [TIME unix-milliseconds] [RETRYCOUNT count] [FORCE] [JUSTID] [LASTID id]",
            -6,
            WRITE,
            FAST)
        .key(1, UPDATES)
        .tips(Tip.NONDETERMINISTIC)
        .runs(ClaimCommands::claim, "Gives these pending entries to a consumer.");
    family
        .add(
            "xautoclaim key group consumer min-idle-time start [COUNT count] [JUSTID]",
            -6,
            WRITE,
            FAST)
        .key(1, DELETES)
        .tips(Tip.NONDETERMINISTIC)
        .runs(ClaimCommands::autoClaim, "Gives pending entries that are idle to a consumer.");
  }

  static GroupUpdate group(Call call) {
    GroupUpdate update = GroupUpdate.find(call, call.key(), call.arg(2));
    if (update == null) {
      throw GroupUpdate.missing(call.key(), call.arg(2), "");
    }
    return update;
  }

  private static Claim parse(Options options, long now) {
    long time = now;
    long deliveries = -1;
    boolean force = false;
    boolean justIds = false;
    StreamId lastId = StreamId.MIN;
    while (options.hasNext()) {
      if (options.take("force")) {
        force = true;
      } else if (options.take("justid")) {
        justIds = true;
      } else if (options.take("idle", 1)) {
        time = now - Arguments.integer(options.next(), "Invalid IDLE option argument for XCLAIM");
      } else if (options.take("time", 1)) {
        time = Arguments.integer(options.next(), "Invalid TIME option argument for XCLAIM");
      } else if (options.take("retrycount", 1)) {
        deliveries =
            Arguments.integer(options.next(), "Invalid RETRYCOUNT option argument for XCLAIM");
      } else if (options.take("lastid", 1)) {
        lastId = StreamIds.exact(options.next());
      } else {
        throw error("Unrecognized XCLAIM option '" + options.next() + "'");
      }
    }
    return new Claim(time < 0 || time > now ? now : time, deliveries, force, justIds, lastId);
  }

  private static void claim(Call call) {
    GroupUpdate update = group(call);
    ConsumerGroup group = update.group();
    long minIdle = Arguments.integer(call.arg(4), "Invalid min-idle-time argument for XCLAIM");
    List<StreamId> ids =
        call.argsFrom(5).stream()
            .map(word -> StreamId.parse(word, 0))
            .takeWhile(Objects::nonNull)
            .toList();
    Claim claim = parse(Options.of(call, 5 + ids.size()), call.now());
    List<Step> steps = new ArrayList<>(ids.size());
    // An id that is named again is found as its earlier claim will leave it.
    Map<StreamId, Step> claimed = new HashMap<>();
    for (StreamId id : ids) {
      StreamEntry entry = update.stream().get(id);
      PendingEntry pending = group.pending().get(id);
      Step earlier = claimed.get(id);
      long before =
          earlier != null ? earlier.deliveries() : pending != null ? pending.deliveryCount() : 1;
      boolean due =
          earlier != null
              ? call.now() - claim.time() >= minIdle
              : pending != null
                  ? PendingCommands.isIdleFor(pending, minIdle, call.now())
                  : claim.force();
      if (entry == null || due) {
        Step step = new Step(id, entry, claim.deliveriesAfter(before));
        steps.add(step);
        claimed.put(id, step);
      }
    }
    replyWithClaimed(call, steps, claim.justIds());
    if (claim.lastId().isAfter(group.lastDeliveredId())) {
      group.setPosition(claim.lastId(), group.entriesRead());
      update.moved();
    }
    apply(update, steps, claim.time());
  }

  private static void autoClaim(Call call) {
    long minIdle = Arguments.integer(call.arg(4), "Invalid min-idle-time argument for XAUTOCLAIM");
    StreamId start = StreamIds.start(call.arg(5));
    long count = DEFAULT_COUNT;
    boolean justIds = false;
    for (Options options = Options.of(call, 6); options.hasNext(); ) {
      if (options.take("count", 1)) {
        count = Arguments.integer(options.next(), 1, LARGEST_COUNT, "COUNT must be > 0");
      } else if (options.take("justid")) {
        justIds = true;
      } else {
        throw CommandException.syntax();
      }
    }
    GroupUpdate update = group(call);
    Iterator<PendingEntry> rest = update.group().pending().tailMap(start, true).values().iterator();
    List<Step> steps = new ArrayList<>();
    List<Bytes> deleted = new ArrayList<>();
    for (long looks = count * LOOKS_PER_CLAIM;
        rest.hasNext() && looks > 0 && steps.size() < count;
        looks--) {
      PendingEntry pending = rest.next();
      StreamEntry entry = update.stream().get(pending.id());
      if (entry == null) {
        deleted.add(pending.id().format());
      }
      if (entry == null || PendingCommands.isIdleFor(pending, minIdle, call.now())) {
        long before = pending.deliveryCount();
        steps.add(new Step(pending.id(), entry, justIds ? before : Counts.next(before)));
      }
    }
    call.reply().array(3);
    call.reply().bulk((rest.hasNext() ? rest.next().id() : StreamId.MIN).format());
    replyWithClaimed(call, steps, justIds);
    call.reply().bulks(deleted);
    apply(update, steps, call.now());
  }

  private static void replyWithClaimed(Call call, List<Step> steps, boolean justIds) {
    List<StreamEntry> claimed = new ArrayList<>(steps.size());
    for (Step step : steps) {
      if (step.entry() != null) {
        claimed.add(step.entry());
      }
    }
    if (justIds) {
      call.reply().bulks(claimed.stream().map(entry -> entry.id().format()).toList());
    } else {
      Entries.reply(call.reply(), claimed);
    }
  }

  private static void apply(GroupUpdate update, List<Step> steps, long time) {
    Call call = update.call();
    StreamConsumer consumer = update.meet(call.arg(3));
    boolean claimed = false;
    for (Step step : steps) {
      if (step.entry() == null) {
        update.forget(step.id());
      } else {
        update.assign(step.id(), consumer, time, step.deliveries());
        claimed = true;
      }
    }
    if (claimed) {
      consumer.setActiveTime(call.now());
      update.save();
    }
  }
}
