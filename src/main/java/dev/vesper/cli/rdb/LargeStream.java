package dev.vesper.cli.rdb;

import dev.vesper.command.Effect;
import dev.vesper.type.Bytes;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.PendingEntry;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamEntry;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import java.io.IOException;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;

/**
 * Builds a stream that is too large for RESTORE, a command at a time.
 *
 * <p>An entry can be pending after it was deleted or trimmed, but XCLAIM takes only those that
 * exist. So each of them gets a stand-in, which leaves as the original did.
 */
final class LargeStream {
  private static final List<Bytes> STAND_IN = List.of(Bytes.EMPTY, Bytes.EMPTY);

  private final RespCommands out;
  private final Bytes key;
  private final StreamValue stream;
  private final NavigableSet<StreamId> gone = new TreeSet<>();

  LargeStream(RespCommands out, Bytes key, StreamValue stream) {
    this.out = out;
    this.key = key;
    this.stream = stream;
    stream.groups().stream()
        .flatMap(group -> group.pending().keySet().stream())
        .filter(id -> stream.get(id) == null)
        .forEach(gone::add);
  }

  void send() throws IOException {
    NavigableSet<StreamId> standIns = new TreeSet<>(gone);
    for (StreamEntry entry : stream.range(StreamId.MIN, StreamId.MAX, false)) {
      while (!standIns.isEmpty() && standIns.first().isBefore(entry.id())) {
        add(Objects.requireNonNull(standIns.pollFirst()), STAND_IN);
      }
      add(entry.id(), entry.fields());
    }
    for (StreamId id : standIns) {
      add(id, STAND_IN);
    }
    for (ConsumerGroup group : stream.groups()) {
      group(group);
    }
    if (stream.size() > 0 || !stream.groups().isEmpty()) {
      removeStandIns();
    } else {
      out.send(Effect.of("XGROUP").and("CREATE").and(key).and("g").and(0).and("MKSTREAM"));
      out.send(Effect.of("XGROUP").and("DESTROY").and(key).and("g"));
    }
    out.send(
        Effect.of("XSETID")
            .and(key)
            .and(stream.lastId().format())
            .and("ENTRIESADDED")
            .and(stream.entriesAdded())
            .and("MAXDELETEDID")
            .and(stream.maxDeletedId().format()));
  }

  private void add(StreamId id, List<Bytes> fields) throws IOException {
    out.send(Effect.of("XADD").and(key).and(id.format()).and(fields));
  }

  private void group(ConsumerGroup group) throws IOException {
    out.send(
        Effect.of("XGROUP")
            .and("CREATE")
            .and(key)
            .and(group.name())
            .and(group.lastDeliveredId().format())
            .and("MKSTREAM")
            .and("ENTRIESREAD")
            .and(group.entriesRead()));
    for (StreamConsumer consumer : group.consumers()) {
      out.send(
          Effect.of("XGROUP")
              .and("CREATECONSUMER")
              .and(key)
              .and(group.name())
              .and(consumer.name()));
    }
    for (PendingEntry entry : group.pending().values()) {
      out.send(
          Effect.of("XCLAIM")
              .and(key)
              .and(group.name())
              .and(entry.consumer().name())
              .and(0)
              .and(entry.id().format())
              .and("TIME")
              .and(entry.deliveryTime())
              .and("RETRYCOUNT")
              .and(entry.deliveryCount())
              .and("FORCE")
              .and("JUSTID"));
    }
  }

  private void removeStandIns() throws IOException {
    if (stream.size() == 0) {
      out.send(Effect.of("XTRIM").and(key).and("MAXLEN").and(0));
      return;
    }
    out.send(Effect.of("XTRIM").and(key).and("MINID").and(stream.firstId().format()));
    for (StreamId id : gone.tailSet(stream.firstId())) {
      out.send(Effect.of("XDEL").and(key).and(id.format()));
    }
  }
}
