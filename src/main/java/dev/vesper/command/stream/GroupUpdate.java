package dev.vesper.command.stream;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.Effect;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;
import org.jspecify.annotations.Nullable;

/** Changes to one consumer group, each with the effect that repeats it at any later time. */
record GroupUpdate(Call call, Bytes key, StreamValue stream, ConsumerGroup group) {
  private static final KeyEvent CONSUMER_CREATED =
      KeyEvent.of(StreamValue.TYPE, "xgroup-createconsumer");

  /** Null if the key or the group is missing. */
  static @Nullable GroupUpdate find(Call call, Bytes key, Bytes name) {
    StreamValue stream = call.db().write(key, StreamValue.class);
    ConsumerGroup group = stream == null ? null : stream.group(name);
    return stream == null || group == null ? null : new GroupUpdate(call, key, stream, group);
  }

  static CommandException missing(Bytes key, Bytes name, String suffix) {
    return new CommandException(
        ErrorCode.NOGROUP, "No such key '" + key + "' or consumer group '" + name + "'" + suffix);
  }

  static CommandException missingGroup(Bytes key, Bytes name) {
    return new CommandException(
        ErrorCode.NOGROUP, "No such consumer group '" + name + "' for key name '" + key + "'");
  }

  /** The consumer, seen now, and created if need be. */
  StreamConsumer meet(Bytes name) {
    StreamConsumer consumer = group.consumer(name);
    if (consumer == null) {
      consumer = group.consumerOrCreate(name, call.now());
      emit(Effect.of("XGROUP").and("CREATECONSUMER").and(key).and(group.name()).and(name));
      call.db().announce(key, CONSUMER_CREATED);
    }
    consumer.setSeenTime(call.now());
    return consumer;
  }

  void assign(StreamId id, StreamConsumer consumer, long time, long deliveries) {
    group.assign(id, consumer, time, deliveries);
    if (call.sinkCount() > 0) {
      Effect.of("XCLAIM")
          .and(key)
          .and(group.name())
          .and(consumer.name())
          .and(0)
          .and(id.format())
          .and("TIME")
          .and(time)
          .and("RETRYCOUNT")
          .and(deliveries)
          .and("FORCE")
          .and("JUSTID")
          .and("LASTID")
          .and(group.lastDeliveredId().format())
          .emit(call);
    }
  }

  /** Drops a pending entry that is no longer in the stream. */
  void forget(StreamId id) {
    if (group.acknowledge(id)) {
      emit(Effect.of("XACK").and(key).and(group.name()).and(id.format()));
    }
  }

  /** Reports how far the group has now read. */
  void moved() {
    emit(
        Effect.of("XGROUP")
            .and("SETID")
            .and(key)
            .and(group.name())
            .and(group.lastDeliveredId().format())
            .and("ENTRIESREAD")
            .and(group.entriesRead()));
  }

  /** Must follow an {@link #assign} that makes an entry pending or changes its consumer. */
  void save() {
    call.db().changedQuietly(key, stream);
  }

  private void emit(Effect effect) {
    save();
    effect.emit(call);
  }
}
