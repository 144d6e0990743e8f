package dev.vesper.type.stream;

import static dev.vesper.type.EncodingLimits.DEFAULTS;
import static dev.vesper.type.Samples.TIGHT;
import static dev.vesper.type.Samples.listOf;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Samples;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class StreamValueTest {
  private static final Bytes NAME = Bytes.of("name");
  private final Random random = new Random(5);

  @Test
  void behavesAsASortedMapAndLeavesItsCopiesAlone() {
    StreamValue stream = new StreamValue();
    NavigableMap<StreamId, List<Bytes>> model = new TreeMap<>();
    for (int phase = 0; phase < 100; phase++) {
      StreamValue copy = stream.copy();
      NavigableMap<StreamId, List<Bytes>> copied = new TreeMap<>(model);
      for (int step = 0; step < 60; step++) {
        change(stream, model);
        assertSame(stream, model);
      }
      assertSame(copy, copied);
    }
  }

  private void change(StreamValue stream, NavigableMap<StreamId, List<Bytes>> model) {
    StreamId id = recentId(stream);
    int choice = random.nextInt(100);
    if (choice < 30) {
      StreamEntry entry = stream.get(id);
      assertThat(entry == null ? null : entry.fields()).isEqualTo(model.get(id));
      assertThat(stream.delete(id)).isEqualTo(model.remove(id) != null);
    } else if (choice < 32) {
      assertThat(stream.trimBefore(id, false, 0)).isEqualTo(model.headMap(id).size());
      model.headMap(id).clear();
    } else if (choice < 34) {
      int length = random.nextInt(40);
      assertThat(stream.trimToLength(length, false, 0))
          .isEqualTo(Math.max(0, model.size() - length));
      while (model.size() > length) {
        model.pollFirstEntry();
      }
    } else {
      List<Bytes> fields = new ArrayList<>();
      for (int pairs = 1 + random.nextInt(2); pairs > 0; pairs--) {
        fields.add(Samples.element(random, 3));
        fields.add(Samples.element(random, 200));
      }
      StreamId next = requireNonNull(stream.nextId(stream.lastId().millis() + random.nextInt(2)));
      stream.append(next, fields, TIGHT);
      model.put(next, fields);
    }
  }

  private static List<Map.Entry<StreamId, List<Bytes>>> contents(Iterable<StreamEntry> entries) {
    return listOf(entries.iterator()).stream()
        .map(each -> Map.entry(each.id(), each.fields()))
        .toList();
  }

  private StreamId recentId(StreamValue stream) {
    return new StreamId(
        Math.max(0, stream.lastId().millis() - random.nextInt(20)), random.nextInt(2));
  }

  private void assertSame(StreamValue stream, NavigableMap<StreamId, List<Bytes>> model) {
    assertThat(stream.size()).isEqualTo(model.size());
    assertThat(stream.firstId()).isEqualTo(model.isEmpty() ? StreamId.MIN : model.firstKey());
    StreamId id = recentId(stream);
    assertThat(contents(stream.range(id, StreamId.MAX, false)))
        .isEqualTo(List.copyOf(model.tailMap(id, true).entrySet()));
    assertThat(contents(stream.range(StreamId.MIN, id, true)))
        .isEqualTo(List.copyOf(model.headMap(id, true).descendingMap().entrySet()));
  }

  @Test
  void approximateTrimmingRemovesWholeNodesWithinTheLimit() {
    StreamValue stream = streamOf(450);
    assertThat(stream.trimToLength(10, true, 150)).isEqualTo(100);
    assertThat(stream.trimBefore(id(250), true, 0)).isEqualTo(100);
    assertThat(stream.trimToLength(60, true, 0)).isEqualTo(100);
    assertThat(stream.firstId()).isEqualTo(id(301));
  }

  @Test
  void lagIsUnknownWhileADeletedEntryLiesAhead() {
    StreamValue stream = streamOf(5);
    ConsumerGroup group =
        requireNonNull(stream.createGroup(NAME, StreamId.MIN, StreamValue.UNKNOWN));
    assertThat(group.lag()).isEqualTo(5);
    group.advanceTo(id(1));
    assertThat(group.lag()).isEqualTo(4);
    stream.delete(id(3));
    assertThat(group.lag()).isNull();
    List.of(id(2), id(4), id(5)).forEach(group::advanceTo);
    assertThat(group.lag()).isZero();
    assertThat(group.entriesRead()).isEqualTo(5);
  }

  @Test
  void pendingEntryHasOneConsumerAndACopyHasItsOwn() {
    StreamValue stream = streamOf(3);
    long bare = stream.memoryUsage();
    ConsumerGroup group = requireNonNull(stream.createGroup(NAME, StreamId.MIN, 0));
    assertThat(stream.createGroup(NAME, StreamId.MIN, 0)).isNull();
    StreamConsumer ann = group.consumerOrCreate(Bytes.of("ann"), 1);
    StreamConsumer bob = group.consumerOrCreate(Bytes.of("bob"), 1);
    List.of(id(1), id(2), id(3)).forEach(id -> group.assign(id, ann, 5, 1));
    group.assign(id(2), bob, 6, 2);
    StreamValue copy = stream.copy();
    assertThat(copy.memoryUsage()).isEqualTo(stream.memoryUsage());

    assertThat(group.acknowledge(id(1))).isTrue();
    assertThat(ann.pending()).containsOnlyKeys(id(3));
    assertThat(group.deleteConsumer(bob.name())).isEqualTo(1);
    assertThat(group.pending()).containsOnlyKeys(id(3));
    assertThat(requireNonNull(copy.group(NAME)).pending()).hasSize(3);
    stream.destroyGroup(NAME);
    assertThat(stream.memoryUsage()).isEqualTo(bare);
  }

  @Test
  void idsAreUnsigned() {
    String largest = "18446744073709551615-18446744073709551615";
    assertThat(StreamId.parse(Bytes.of(largest), 0)).isEqualTo(StreamId.MAX);
    assertThat(StreamId.MAX.format()).hasToString(largest);
    assertThat(StreamId.MAX.next()).isNull();
    assertThat(new StreamId(1, -1).next()).isEqualTo(id(2));
    assertThat(StreamId.parse(Bytes.of("7"), 3)).isEqualTo(new StreamId(7, 3));
    for (String text : List.of("", "-", "1-", "-1", "1--1", "a", "18446744073709551616")) {
      assertThat(StreamId.parse(Bytes.of(text), 0)).isNull();
    }
  }

  private static StreamId id(long millis) {
    return new StreamId(millis, 0);
  }

  private static StreamValue streamOf(int size) {
    StreamValue stream = new StreamValue();
    for (int i = 1; i <= size; i++) {
      stream.append(id(i), List.of(NAME, Bytes.of(i)), DEFAULTS);
    }
    return stream;
  }
}
