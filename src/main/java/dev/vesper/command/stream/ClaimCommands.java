package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.KeyAccess.DELETES;
import static dev.vesper.command.KeyAccess.UPDATES;
import static java.util.Objects.requireNonNull;

import dev.vesper.command.Arguments;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Options;
import dev.vesper.type.Bytes;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamEntry;
import dev.vesper.type.stream.StreamId;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;

/** Commands that hand pending entries to another consumer. */
final class ClaimCommands {
  private static final long DEFAULT_COUNT = 100;
  private static final long LOOKS_PER_CLAIM = 10;
  private static final long LARGEST_COUNT = Long.MAX_VALUE / 16;

  /** A negative count of deliveries means that none was given. */
  private record Claim(
      long time, long deliveries, boolean force, boolean justIds, StreamId lastId) {
    long deliveriesAfter(long before) {
      return deliveries >= 0 ? deliveries : justIds ? before : before + 1;
    }
  }

  private ClaimCommands() {}

  static void register(CommandTable.Family family) {
    family
        .add(
            "xclaim key group consumer min-idle-time id [id ...] [IDLE milliseconds] [TIME unix-milliseconds] [RETRYCOUNT count] [FORCE] [JUSTID] [LASTID id]",
            -6,
            WRITE,
            FAST)
        .key(1, UPDATES)
        .runs(ClaimCommands::claim, "Gives these pending entries to a consumer.");
    family
        .add(
            "xautoclaim key group consumer min-idle-time start [COUNT count] [JUSTID]",
            -6,
            WRITE,
            FAST)
        .key(1, DELETES)
        .runs(ClaimCommands::autoClaim, "Gives pending entries that are idle to a consumer.");
  }

  private static GroupUpdate group(Call call) {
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
    Claim claim = parse(call.options(5 + ids.size()), call.now());
    if (claim.lastId().isAfter(group.lastDeliveredId())) {
      group.setPosition(claim.lastId(), group.entriesRead());
      update.moved();
    }
    StreamConsumer consumer = update.meet(call.arg(3));
    List<StreamEntry> claimed = new ArrayList<>();
    for (StreamId id : ids) {
      StreamEntry entry = update.stream().get(id);
      PendingEntry pending = group.pending().get(id);
      if (entry == null) {
        update.forget(id);
      } else if (pending == null
          ? claim.force()
          : PendingCommands.idle(pending, call.now()) >= minIdle) {
        long before = pending == null ? 1 : pending.deliveryCount();
        update.assign(id, consumer, claim.time(), claim.deliveriesAfter(before));
        claimed.add(entry);
      }
    }
    finish(update, consumer, claimed, claim.justIds());
  }

  private static void autoClaim(Call call) {
    long minIdle = Arguments.integer(call.arg(4), "Invalid min-idle-time argument for XAUTOCLAIM");
    StreamId start = StreamIds.start(call.arg(5));
    long count = DEFAULT_COUNT;
    boolean justIds = false;
    for (Options options = call.options(6); options.hasNext(); ) {
      if (options.take("count", 1)) {
        count = Arguments.integer(options.next(), 1, LARGEST_COUNT, "COUNT must be > 0");
      } else if (options.take("justid")) {
        justIds = true;
      } else {
        throw CommandException.syntax();
      }
    }
    GroupUpdate update = group(call);
    StreamConsumer consumer = update.meet(call.arg(3));
    NavigableMap<StreamId, PendingEntry> all = update.group().pending();
    List<StreamEntry> claimed = new ArrayList<>();
    List<Bytes> deleted = new ArrayList<>();
    StreamId id = all.ceilingKey(start);
    for (long looks = count * LOOKS_PER_CLAIM;
        id != null && looks > 0 && claimed.size() + deleted.size() < count;
        looks--) {
      PendingEntry pending = requireNonNull(all.get(id));
      StreamEntry entry = update.stream().get(id);
      if (entry == null) {
        update.forget(id);
        deleted.add(id.format());
      } else if (PendingCommands.idle(pending, call.now()) >= minIdle) {
        update.assign(id, consumer, call.now(), pending.deliveryCount() + (justIds ? 0 : 1));
        claimed.add(entry);
      }
      id = all.higherKey(id);
    }
    call.reply().array(3);
    call.reply().bulk((id == null ? StreamId.MIN : id).format());
    finish(update, consumer, claimed, justIds);
    call.reply().bulks(deleted);
  }

  private static void finish(
      GroupUpdate update, StreamConsumer consumer, List<StreamEntry> claimed, boolean justIds) {
    Call call = update.call();
    if (!claimed.isEmpty()) {
      consumer.setActiveTime(call.now());
      update.save();
    }
    if (justIds) {
      call.reply().bulks(claimed.stream().map(entry -> entry.id().format()).toList());
    } else {
      Entries.reply(call.reply(), claimed);
    }
  }
}
