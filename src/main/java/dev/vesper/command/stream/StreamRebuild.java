package dev.vesper.command.stream;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.Producers;
import dev.vesper.type.stream.StreamEntry;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A stream's part of a {@link Rebuild}. No command can set when a consumer was last seen.
 *
 * <p>An entry can be pending after it was deleted or trimmed, but XCLAIM takes only those that
 * exist. So each of them gets a stand-in, which leaves as the original did.
 */
final class StreamRebuild {
  /** The ids that are pending in any group, in order and once each. */
  private static final class PendingIds {
    private record Head(StreamId id, Iterator<StreamId> rest) {}

    private final Queue<Head> heads = new PriorityQueue<>(Comparator.comparing(Head::id));

    PendingIds(StreamValue stream, StreamId from) {
      stream.groups().forEach(group -> add(group.pending().tailMap(from).keySet().iterator()));
    }

    private void add(Iterator<StreamId> ids) {
      if (ids.hasNext()) {
        heads.add(new Head(ids.next(), ids));
      }
    }

    boolean hasNext() {
      return !heads.isEmpty();
    }

    StreamId peek() {
      return heads.element().id();
    }

    StreamId next() {
      StreamId id = peek();
      while (hasNext() && peek().equals(id)) {
        add(heads.remove().rest());
      }
      return id;
    }
  }

  private static final List<Bytes> STAND_IN = List.of(Bytes.EMPTY, Bytes.EMPTY);

  private final Rebuild steps;
  private final Bytes key;
  private final StreamValue stream;
  private final Iterator<StreamEntry> entries;
  private final PendingIds pending;
  private @Nullable StreamEntry entry;

  StreamRebuild(Rebuild steps, Bytes key, StreamValue stream) {
    this.steps = steps;
    this.key = key;
    this.stream = stream;
    this.entries = stream.range(StreamId.MIN, StreamId.MAX, false).iterator();
    this.pending = new PendingIds(stream, StreamId.MIN);
    this.entry = entries.hasNext() ? entries.next() : null;
  }

  void plan() {
    steps.repeat(() -> entry != null || pending.hasNext(), () -> List.of(addNext()));
    stream.groups().forEach(this::group);
    if (stream.size() > 0 || !stream.groups().isEmpty()) {
      removeStandIns();
    } else {
      steps.once(
          Effect.of("XGROUP").and("CREATE").and(key).and("g").and(0).and("MKSTREAM"),
          Effect.of("XGROUP").and("DESTROY").and(key).and("g"));
    }
    steps.once(
        Effect.of("XSETID")
            .and(key)
            .and(stream.lastId().format())
            .and("ENTRIESADDED")
            .and(stream.entriesAdded())
            .and("MAXDELETEDID")
            .and(stream.maxDeletedId().format()));
    Producers producers = stream.producers();
    if (producers != null && !producers.isDefault()) {
      producers(producers);
    }
  }

  private Effect addNext() {
    if (pending.hasNext() && (entry == null || pending.peek().isBefore(entry.id()))) {
      return add(pending.next(), STAND_IN);
    }
    StreamEntry added = Objects.requireNonNull(entry);
    if (pending.hasNext() && pending.peek().equals(added.id())) {
      pending.next();
    }
    entry = entries.hasNext() ? entries.next() : null;
    return add(added.id(), added.fields());
  }

  private Effect add(StreamId id, List<Bytes> fields) {
    return Effect.of("XADD").and(key).and(id.format()).and(fields);
  }

  private void group(ConsumerGroup group) {
    steps.once(
        Effect.of("XGROUP")
            .and("CREATE")
            .and(key)
            .and(group.name())
            .and(group.lastDeliveredId().format())
            .and("MKSTREAM")
            .and("ENTRIESREAD")
            .and(group.entriesRead()));
    steps.forEach(
        group.consumers().iterator(),
        consumer ->
            List.of(
                Effect.of("XGROUP")
                    .and("CREATECONSUMER")
                    .and(key)
                    .and(group.name())
                    .and(consumer.name())));
    steps.forEach(
        group.pending().values().iterator(),
        each -> each.isReleased() ? List.of() : List.of(claim(group, each)));
    steps.forEach(
        group.released().iterator(),
        each ->
            List.of(
                Effect.of("XNACK")
                    .and(key)
                    .and(group.name())
                    .and("FAIL")
                    .and("IDS")
                    .and(1)
                    .and(each.id().format())
                    .and("RETRYCOUNT")
                    .and(each.deliveryCount())
                    .and("FORCE")));
  }

  /** No command can set their counts, or a message whose entry is gone. */
  private void producers(Producers producers) {
    steps.once(
        Effect.of("XCFGSET")
            .and(key)
            .and("IDMP-DURATION")
            .and(producers.seconds())
            .and("IDMP-MAXSIZE")
            .and(producers.size()));
    steps.forEach(
        producers.messages().entrySet().iterator(),
        producer ->
            producer.getValue().entrySet().stream()
                .filter(message -> stream.get(message.getValue()) != null)
                .map(
                    message ->
                        Effect.of("XIDMPRECORD")
                            .and(key)
                            .and(producer.getKey())
                            .and(message.getKey())
                            .and(message.getValue().format()))
                .toList());
  }

  private Effect claim(ConsumerGroup group, PendingEntry claimed) {
    return Effect.of("XCLAIM")
        .and(key)
        .and(group.name())
        .and(claimed.consumer().name())
        .and(0)
        .and(claimed.id().format())
        .and("TIME")
        .and(claimed.deliveryTime())
        .and("RETRYCOUNT")
        .and(claimed.deliveryCount())
        .and("FORCE")
        .and("JUSTID");
  }

  private void removeStandIns() {
    if (stream.size() == 0) {
      steps.once(Effect.of("XTRIM").and(key).and("MAXLEN").and(0));
      return;
    }
    steps.once(Effect.of("XTRIM").and(key).and("MINID").and(stream.firstId().format()));
    PendingIds later = new PendingIds(stream, stream.firstId());
    steps.repeat(
        later::hasNext,
        () -> {
          StreamId id = later.next();
          return stream.get(id) == null
              ? List.of(Effect.of("XDEL").and(key).and(id.format()))
              : List.of();
        });
  }
}
