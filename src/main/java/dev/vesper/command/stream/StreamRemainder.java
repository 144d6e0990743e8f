package dev.vesper.command.stream;

import dev.vesper.bytes.Bytes;
import dev.vesper.rdb.Format;
import dev.vesper.type.Counts;
import dev.vesper.type.stream.Producers;
import dev.vesper.type.stream.StreamConsumer;
import dev.vesper.type.stream.StreamValue;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The statistics of a stream that older versions of a file lack: the two counts of its producers,
 * and then when each consumer of each group was last active. All are big-endian longs.
 */
final class StreamRemainder {
  private StreamRemainder() {}

  private static List<StreamConsumer> consumers(StreamValue stream) {
    return stream.groups().stream().flatMap(group -> group.consumers().stream()).toList();
  }

  static @Nullable Bytes of(StreamValue stream, int level) {
    Producers producers = Objects.requireNonNullElseGet(stream.producers(), Producers::new);
    List<StreamConsumer> consumers = consumers(stream);
    boolean lacksCounts = level < Format.STREAM_4_VERSION && producers.added() > 0;
    boolean lacksTimes =
        level < Format.STREAM_3_VERSION
            && consumers.stream().anyMatch(each -> each.activeTime() != each.seenTime());
    if (!lacksCounts && !lacksTimes) {
      return null;
    }
    ByteBuffer out = ByteBuffer.allocate(Long.BYTES * (2 + consumers.size()));
    out.putLong(producers.added()).putLong(producers.duplicates());
    consumers.forEach(consumer -> out.putLong(consumer.activeTime()));
    return Bytes.wrap(out.array());
  }

  static void addTo(StreamValue stream, Bytes remainder) {
    List<StreamConsumer> consumers = consumers(stream);
    if (remainder.length() != Long.BYTES * (2L + consumers.size())) {
      return;
    }
    ByteBuffer in = ByteBuffer.wrap(remainder.toArray());
    long added = in.getLong();
    long duplicates = Counts.fromUnsigned(in.getLong());
    if (added > 0 && stream.producers() == null) {
      Producers producers = new Producers();
      producers.setCounts(added, duplicates);
      stream.setProducers(producers);
    }
    consumers.forEach(consumer -> consumer.setActiveTime(in.getLong()));
  }
}
