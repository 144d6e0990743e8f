package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.BLOCKING;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static java.util.Objects.requireNonNull;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.command.spec.KeyFinder;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Wait;
import dev.vesper.type.Counts;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamEntry;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One XREAD or XREADGROUP. */
final class StreamRead {
  private static final String STREAMS = " STREAMS key [key ...] id [id ...]";

  /** With {@code CLAIM}, the first of the entries are those that were pending so. */
  private record Batch(
      Bytes key, List<StreamEntry> entries, @Nullable List<PendingEntry> claimed) {}

  /** What a consumer is to get from one stream: new entries, or its pending ones again. */
  private record Delivery(
      GroupUpdate update, List<StreamEntry> entries, boolean again, List<PendingEntry> claimed) {}

  private final Call call;
  private final List<Batch> batches = new ArrayList<>();
  private long count;
  private boolean blocks;
  private long deadline;
  private boolean noAck;
  private long minIdle = -1;
  private @Nullable Bytes groupName;
  private Bytes consumerName = Bytes.EMPTY;
  private List<Bytes> keys = List.of();
  private List<Bytes> ids = List.of();

  private StreamRead(Call call) {
    this.call = call;
  }

  static void register(CommandTable.Family family) {
    family
        .add("xread [COUNT count] [BLOCK milliseconds]" + STREAMS, -4, READONLY, BLOCKING)
        .keys(new KeySpec.AfterKeyword("streams", 1, KeySpec.Extent.HALF, READS))
        .runs(
            call -> new StreamRead(call).run(false),
            "Returns the entries after an id, or waits for some.");
    family
        .add(
            "xreadgroup GROUP group consumer [COUNT count] [BLOCK milliseconds] [CLAIM min-idle-time] [NOACK]"
                + STREAMS,
            -7,
            WRITE,
            BLOCKING)
        .keys(new KeySpec.AfterKeyword("streams", 4, KeySpec.Extent.HALF, READS))
        .keysFoundBy(StreamRead::findKeys)
        .runs(
            call -> new StreamRead(call).run(true),
            "Delivers entries to a consumer of a group, or waits for some.");
  }

  private void run(boolean grouped) {
    parse(grouped);
    if (groupName != null) {
      readAsGroup(groupName);
    } else if (grouped) {
      throw error("Missing GROUP option for XREADGROUP");
    } else {
      read();
    }
  }

  private void parse(boolean grouped) {
    Options options = Options.of(call, 1);
    while (!options.take("streams", 1)) {
      if (options.take("block", 1)) {
        blocks = true;
        deadline = Arguments.deadlineInMillis(options.next(), call.now());
      } else if (options.take("count", 1)) {
        count = Math.max(0, options.nextInteger());
      } else if (options.take("group", 2)) {
        requireGrouped(grouped, "GROUP");
        groupName = options.next();
        consumerName = options.next();
      } else if (options.take("claim", 1)) {
        requireGrouped(grouped, "CLAIM");
        minIdle =
            Arguments.integer(options.next(), "min-idle-time is not an integer or out of range");
        if (minIdle < 0) {
          throw error("min-idle-time must be a positive integer");
        }
      } else if (options.take("noack")) {
        requireGrouped(grouped, "NOACK");
        noAck = true;
      } else {
        throw CommandException.syntax();
      }
    }
    if (options.remaining() % 2 != 0) {
      throw error(
          "Unbalanced '"
              + call.command().name()
              + "' list of streams: for each stream key an ID or '"
              + (grouped ? ">" : "$")
              + "' must be specified.");
    }
    int middle = options.position() + options.remaining() / 2;
    keys = call.args(options.position(), middle);
    ids = call.argsFrom(middle);
  }

  private static void requireGrouped(boolean grouped, String option) {
    if (!grouped) {
      throw error(
          "The " + option + " option is only supported by XREADGROUP. You called XREAD instead.");
    }
  }

  private void read() {
    // A retry must go on from the ids that $ and + stand for now.
    Bytes[] retry = call.copyOfArgs();
    for (int i = 0; i < keys.size(); i++) {
      StreamValue found = call.db().read(keys.get(i), StreamValue.class);
      StreamValue stream = found == null ? new StreamValue() : found;
      StreamId after = resolve(ids.get(i), stream);
      retry[retry.length - ids.size() + i] = after.format();
      List<StreamEntry> entries = Entries.after(call, stream, after, count);
      if (!entries.isEmpty()) {
        batches.add(new Batch(keys.get(i), entries, null));
      }
    }
    finish(Wait.forKeys(keys, StreamValue.TYPE, deadline), retry);
  }

  private static StreamId resolve(Bytes word, StreamValue stream) {
    if (word.is(">")) {
      throw error(
          "The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.");
    } else if (word.is("+") && stream.size() > 0) {
      return requireNonNull(stream.lastEntryId().previous());
    }
    return word.is("$") || word.is("+") ? stream.lastId() : StreamIds.exact(word);
  }

  private void readAsGroup(Bytes name) {
    List<GroupUpdate> updates = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      GroupUpdate update = GroupUpdate.find(call, keys.get(i), name);
      if (update == null) {
        throw GroupUpdate.missing(keys.get(i), name, " in XREADGROUP with GROUP option");
      }
      checkGroupId(ids.get(i));
      updates.add(update);
    }
    List<Delivery> deliveries = new ArrayList<>(keys.size());
    // A key may be named twice, and its second read comes after its first.
    Map<ConsumerGroup, List<StreamEntry>> promised = new HashMap<>();
    for (int i = 0; i < keys.size(); i++) {
      GroupUpdate update = updates.get(i);
      List<StreamEntry> earlier = promised.getOrDefault(update.group(), List.of());
      boolean again = !ids.get(i).is(">");
      boolean claims = minIdle >= 0 && !again;
      List<PendingEntry> claimed =
          claims && !promised.containsKey(update.group()) ? idle(update) : List.of();
      List<StreamEntry> entries =
          again
              ? history(update, StreamIds.exact(ids.get(i)), earlier)
              : unread(update, earlier, claimed.size());
      if (!again) {
        promised.merge(
            update.group(), entries, (a, b) -> Stream.concat(a.stream(), b.stream()).toList());
      }
      if (again || !entries.isEmpty() || !claimed.isEmpty()) {
        batches.add(
            new Batch(
                update.key(),
                claimed.isEmpty()
                    ? entries
                    : Stream.concat(
                            claimed.stream()
                                .map(each -> requireNonNull(update.stream().get(each.id()))),
                            entries.stream())
                        .toList(),
                claims ? claimed : null));
      }
      deliveries.add(new Delivery(update, entries, again, claimed));
    }
    for (Delivery delivery : deliveries) {
      // Each entry becomes pending, and has an effect of a dozen words.
      Allowance.reserveItems(
          call,
          (delivery.claimed().size() + (noAck ? 0 : delivery.entries().size()))
              * (call.sinkCount() > 0 ? 2 + 6L * (1 + call.sinkCount()) : 2));
    }
    // The reply may be refused, so nothing changes until it is written.
    Wait wait = Wait.forKeys(keys, StreamValue.TYPE, deadline).orLoss();
    finish(minIdle < 0 ? wait : wait.orTime(), call.copyOfArgs());
    deliveries.forEach(this::deliver);
  }

  private static void checkGroupId(Bytes word) {
    if (word.is("$") || word.is("+")) {
      throw error(
          "The "
              + word
              + " ID is meaningless in the context of XREADGROUP: you want to read the history of this consumer by specifying a proper ID, or use the > ID to get new messages. The "
              + word
              + " ID would just return an empty result set.");
    } else if (!word.is(">") && StreamId.parse(word, 0) == null) {
      throw StreamIds.invalid();
    }
  }

  /** The pending entries that are to be claimed. Those that have left the stream stay pending. */
  private List<PendingEntry> idle(GroupUpdate update) {
    ConsumerGroup group = update.group();
    if (!group.isIndexedByIdleTime()) {
      call.reserve((long) ConsumerGroup.INDEX_BYTES * group.pending().size());
      group.byIdleTime();
      call.db().reshaped(update.key());
    }
    Meter meter = new Allowance(call);
    List<PendingEntry> found = new ArrayList<>();
    for (PendingEntry entry : group.byIdleTime()) {
      if ((count > 0 && found.size() == count)
          || !PendingCommands.isIdleFor(entry, minIdle, call.now())) {
        break;
      } else if (update.stream().get(entry.id()) != null) {
        meter.require(2 * Allowance.ITEM_BYTES);
        found.add(entry);
      }
    }
    return found;
  }

  private List<StreamEntry> unread(GroupUpdate update, List<StreamEntry> earlier, int claimed) {
    if (count > 0 && claimed == count) {
      return List.of();
    }
    StreamId after =
        earlier.isEmpty() ? update.group().lastDeliveredId() : earlier.get(earlier.size() - 1).id();
    return Entries.after(call, update.stream(), after, count == 0 ? 0 : count - claimed);
  }

  private List<StreamEntry> history(GroupUpdate update, StreamId after, List<StreamEntry> earlier) {
    StreamConsumer consumer = update.group().consumer(consumerName);
    NavigableSet<StreamId> pending =
        consumer == null ? Collections.emptyNavigableSet() : consumer.pending().navigableKeySet();
    if (!noAck && !earlier.isEmpty()) {
      pending = new TreeSet<>(pending);
      pending.addAll(earlier.stream().map(StreamEntry::id).toList());
    }
    List<StreamEntry> entries = new ArrayList<>();
    for (StreamId id : Entries.first(new Allowance(call), pending.tailSet(after, false), count)) {
      StreamEntry entry = update.stream().get(id);
      entries.add(entry == null ? StreamEntry.deleted(id) : entry);
    }
    return entries;
  }

  private void deliver(Delivery delivery) {
    GroupUpdate update = delivery.update();
    StreamConsumer consumer = update.meet(consumerName);
    for (PendingEntry entry : delivery.claimed()) {
      update.assign(entry.id(), consumer, call.now(), Counts.next(entry.deliveryCount()));
      consumer.setActiveTime(call.now());
    }
    if (!delivery.claimed().isEmpty()) {
      update.save();
    }
    if (delivery.again()) {
      deliverAgain(update, consumer, delivery.entries());
    } else if (!delivery.entries().isEmpty()) {
      deliverNew(update, consumer, delivery.entries());
    }
  }

  private void deliverNew(GroupUpdate update, StreamConsumer consumer, List<StreamEntry> entries) {
    for (StreamEntry entry : entries) {
      update.group().advanceTo(entry.id());
      if (!noAck) {
        update.assign(entry.id(), consumer, call.now(), 1);
        consumer.setActiveTime(call.now());
      }
    }
    update.moved();
  }

  /** As in Redis, the new delivery counts are no change for the save rules. */
  private void deliverAgain(
      GroupUpdate update, StreamConsumer consumer, List<StreamEntry> entries) {
    for (StreamEntry entry : entries) {
      if (entry.size() > 0) {
        long before = requireNonNull(consumer.pending().get(entry.id())).deliveryCount();
        update.assign(entry.id(), consumer, call.now(), Counts.next(before));
      }
    }
  }

  private void finish(Wait wait, Bytes[] retry) {
    if (!batches.isEmpty()) {
      reply(call.reply());
    } else if (blocks && !call.isNested()) {
      call.block(wait, retry);
    } else {
      call.reply().nullArray();
    }
  }

  private void reply(RespWriter reply) {
    if (reply.isResp3()) {
      reply.map(batches.size());
    } else {
      reply.array(batches.size());
    }
    for (Batch batch : batches) {
      if (!reply.isResp3()) {
        reply.array(2);
      }
      reply.bulk(batch.key());
      if (batch.claimed() == null) {
        Entries.reply(reply, batch.entries());
      } else {
        Entries.replyWithHistory(reply, batch.entries(), batch.claimed(), call.now());
      }
    }
  }

  /** A group or a consumer may be named "streams". */
  private static void findKeys(Bytes[] args, KeyFinder.Found found) {
    int at = 1;
    while (at < args.length && !args[at].is("streams")) {
      at += args[at].is("group") ? 3 : args[at].is("noack") ? 1 : 2;
    }
    for (int i = 1; i <= (args.length - at - 1) / 2; i++) {
      found.key(at + i, KeyAccess.READS);
    }
  }
}
