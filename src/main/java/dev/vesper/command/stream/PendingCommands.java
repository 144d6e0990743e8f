package dev.vesper.command.stream;

import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.Tip;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;

/** Commands that list and acknowledge the entries that a group has delivered. */
final class PendingCommands {
  private PendingCommands() {}

  static void register(CommandTable.Family family) {
    family
        .add("xack key group id [id ...]", -4, WRITE, FAST)
        .key(1, UPDATES)
        .runs(PendingCommands::acknowledge, "Marks delivered entries as done.");
    family
        .add("xpending key group [[IDLE milliseconds] start end count [consumer]]", -3, READONLY)
        .key(1, READS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(
            call -> {
              if (call.size() == 3) {
                summarize(call.reply(), group(call));
              } else {
                list(call);
              }
            },
            "Returns the entries that are delivered but not acknowledged.");
  }

  private static void acknowledge(Call call) {
    GroupUpdate update = GroupUpdate.find(call, call.key(), call.arg(2));
    int done = 0;
    if (update != null) {
      for (StreamId id : StreamIds.allExact(call.argsFrom(3))) {
        done += update.group().acknowledge(id) ? 1 : 0;
      }
      if (done > 0) {
        update.save();
      }
    }
    call.reply().integer(done);
  }

  private static ConsumerGroup group(Call call) {
    StreamValue stream = call.db().read(call.key(), StreamValue.class);
    ConsumerGroup group = stream == null ? null : stream.group(call.arg(2));
    if (group == null) {
      throw GroupUpdate.missing(call.key(), call.arg(2), "");
    }
    return group;
  }

  private static void summarize(RespWriter reply, ConsumerGroup group) {
    reply.array(4);
    reply.integer(group.pending().size());
    if (group.pending().isEmpty()) {
      reply.nullBulk();
      reply.nullBulk();
      reply.nullArray();
      return;
    }
    reply.bulk(group.pending().firstKey().format());
    reply.bulk(group.pending().lastKey().format());
    List<StreamConsumer> busy =
        group.consumers().stream().filter(consumer -> !consumer.pending().isEmpty()).toList();
    reply.array(busy.size());
    for (StreamConsumer consumer : busy) {
      reply.bulks(List.of(consumer.name(), Bytes.of(consumer.pending().size())));
    }
  }

  private static void list(Call call) {
    if (call.size() < 6 || call.size() > 9) {
      throw CommandException.syntax();
    }
    Options options = Options.of(call, 3);
    long minIdle = options.take("idle") ? options.nextInteger() : 0;
    Bytes startWord = options.next();
    Bytes endWord = options.next();
    long count = Math.max(0, options.nextInteger());
    StreamId start = StreamIds.start(startWord);
    StreamId end = StreamIds.end(endWord);
    ConsumerGroup group = group(call);
    NavigableMap<StreamId, PendingEntry> pending = group.pending();
    if (options.hasNext()) {
      StreamConsumer consumer = group.consumer(options.next());
      pending = consumer == null ? Collections.emptyNavigableMap() : consumer.pending();
    }
    List<PendingEntry> found = new ArrayList<>();
    for (PendingEntry entry : pending.tailMap(start, true).values()) {
      if (found.size() == count || entry.id().isAfter(end)) {
        break;
      } else if (isIdleFor(entry, minIdle, call.now())) {
        found.add(entry);
      }
    }
    RespWriter reply = call.reply();
    reply.array(found.size());
    for (PendingEntry entry : found) {
      reply.array(4);
      reply.bulk(entry.id().format());
      reply.bulk(entry.consumer().name());
      reply.integer(entry.isReleased() ? -1 : idle(entry, call.now()));
      reply.integer(entry.deliveryCount());
    }
  }

  static boolean isIdleFor(PendingEntry entry, long millis, long now) {
    return entry.isReleased() || idle(entry, now) >= millis;
  }

  static long idle(PendingEntry entry, long now) {
    return Math.max(0, now - entry.deliveryTime());
  }
}
