package dev.vesper.command.stream;

import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.command.spec.Tip;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamEntry;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** XINFO: the state of a stream, its groups and their consumers. */
final class StreamInfoCommands {
  private static final long DEFAULT_COUNT = 10;

  private StreamInfoCommands() {}

  static void register(CommandTable.Family family) {
    family.container("xinfo", "Describes streams, groups and consumers.");
    family
        .add("xinfo|stream key [FULL [COUNT count]]", -3, READONLY)
        .key(2, READS)
        .runs(StreamInfoCommands::describe, "Describes a stream.");
    family
        .add("xinfo|groups key", 3, READONLY)
        .key(2, READS)
        .runs(StreamInfoCommands::groups, "Describes a stream's groups.");
    family
        .add("xinfo|consumers key group", 4, READONLY)
        .key(2, READS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(StreamInfoCommands::consumers, "Describes a group's consumers.");
  }

  private static StreamValue stream(Call call) {
    StreamValue stream = call.db().read(call.arg(2), StreamValue.class);
    if (stream == null) {
      throw CommandException.noSuchKey();
    }
    return stream;
  }

  private static void describe(Call call) {
    StreamValue stream = stream(call);
    Options options = Options.of(call, 3);
    boolean full = options.take("full");
    long count =
        full && options.remaining() == 2 && options.take("count")
            ? options.nextInteger()
            : DEFAULT_COUNT;
    if (options.hasNext()) {
      throw CommandException.subcommandSyntax(call);
    }
    RespWriter reply = call.reply();
    reply.map(full ? 15 : 16);
    reply.field("length").integer(stream.size());
    // There is no radix tree here: both figures tell of the nodes that hold the entries.
    reply.field("radix-tree-keys").integer(stream.nodes().size());
    reply.field("radix-tree-nodes").integer(stream.nodes().size() + 1L);
    reply.field("last-generated-id").bulk(stream.lastId().format());
    reply.field("max-deleted-entry-id").bulk(stream.maxDeletedId().format());
    reply.field("entries-added").integer(stream.entriesAdded());
    reply.field("recorded-first-entry-id").bulk(stream.firstId().format());
    Idempotence.describe(call, stream);
    if (full) {
      long limit = count < 0 ? DEFAULT_COUNT : count;
      Entries.reply(reply.field("entries"), Entries.after(call, stream, StreamId.MIN, limit));
      reply.field("groups").array(stream.groups().size());
      stream.groups().forEach(group -> describeInFull(reply, group, limit));
    } else {
      reply.field("groups").integer(stream.groups().size());
      entryOrNull(reply.field("first-entry"), stream.get(stream.firstId()));
      entryOrNull(reply.field("last-entry"), stream.get(stream.lastEntryId()));
    }
  }

  private static void entryOrNull(RespWriter reply, @Nullable StreamEntry entry) {
    if (entry == null) {
      reply.nullBulk();
    } else {
      Entries.reply(reply, entry);
    }
  }

  private static void describeInFull(RespWriter reply, ConsumerGroup group, long limit) {
    reply.map(8);
    reply.field("name").bulk(group.name());
    position(reply, group);
    reply.field("pel-count").integer(group.pending().size());
    reply.field("nacked-count").integer(group.releasedCount());
    pending(reply, group.pending().values(), limit, true);
    reply.field("consumers").array(group.consumers().size());
    for (StreamConsumer consumer : group.consumers()) {
      reply.map(5);
      reply.field("name").bulk(consumer.name());
      reply.field("seen-time").integer(consumer.seenTime());
      reply.field("active-time").integer(consumer.activeTime());
      reply.field("pel-count").integer(consumer.pending().size());
      pending(reply, consumer.pending().values(), limit, false);
    }
  }

  private static void pending(
      RespWriter reply, Collection<PendingEntry> all, long limit, boolean withConsumer) {
    List<PendingEntry> shown = Entries.first(Meter.NONE, all, limit);
    reply.field("pending").array(shown.size());
    for (PendingEntry entry : shown) {
      reply.array(withConsumer ? 4 : 3);
      reply.bulk(entry.id().format());
      if (withConsumer) {
        reply.bulk(entry.consumer().name());
      }
      reply.integer(entry.deliveryTime());
      reply.integer(entry.deliveryCount());
    }
  }

  private static void position(RespWriter reply, ConsumerGroup group) {
    reply.field("last-delivered-id").bulk(group.lastDeliveredId().format());
    integerOrNull(
        reply.field("entries-read"),
        group.entriesRead() == StreamValue.UNKNOWN ? null : group.entriesRead());
    integerOrNull(reply.field("lag"), group.lag());
  }

  private static void integerOrNull(RespWriter reply, @Nullable Long number) {
    if (number == null) {
      reply.nullBulk();
    } else {
      reply.integer(number);
    }
  }

  private static void groups(Call call) {
    Collection<ConsumerGroup> groups = stream(call).groups();
    RespWriter reply = call.reply();
    reply.array(groups.size());
    for (ConsumerGroup group : groups) {
      reply.map(6);
      reply.field("name").bulk(group.name());
      reply.field("consumers").integer(group.consumers().size());
      reply.field("pending").integer(group.pending().size());
      position(reply, group);
    }
  }

  private static void consumers(Call call) {
    ConsumerGroup group = stream(call).group(call.arg(3));
    if (group == null) {
      throw GroupUpdate.missingGroup(call.arg(2), call.arg(3));
    }
    RespWriter reply = call.reply();
    reply.array(group.consumers().size());
    for (StreamConsumer consumer : group.consumers()) {
      long active = consumer.activeTime();
      reply.map(4);
      reply.field("name").bulk(consumer.name());
      reply.field("pending").integer(consumer.pending().size());
      reply.field("idle").integer(Math.max(0, call.now() - consumer.seenTime()));
      reply
          .field("inactive")
          .integer(active == StreamConsumer.NEVER_ACTIVE ? active : call.now() - active);
    }
  }
}
