package dev.vesper.keyspace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.memory.Meter;
import dev.vesper.storage.Extensions;
import dev.vesper.testing.Configs;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyspaceTest {
  private static final KeyEvent SET = new KeyEvent('$', "set");

  private record Stored(Bytes value, long expireAt) {}

  private final List<Bytes> expired = new ArrayList<>();
  private final Keyspace keyspace =
      new Keyspace(Configs.defaults(), Extensions.builtIn().types().valueTypes(), new Listener());
  private final Database db = keyspace.database(0);
  private final Map<Bytes, Stored> model = new HashMap<>();

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void agreesWithAMapThroughGrowthExpiryAndCompaction(int seed) {
    Random random = new Random(seed);
    for (int step = 0; step < 150_000; step++) {
      // The keyspace grows past several segments, and then shrinks again.
      change(random, 40_000, step < 90_000 ? 0.1 : 0.9);
      if (step % 100 == 0) {
        keyspace.setNow(step);
        keyspace.tidy();
      }
    }
    tidyAll();
    model.values().removeIf(stored -> stored.expireAt() < keyspace.now());
    assertThat(db.size()).isEqualTo(model.size());
    assertThat(contents()).isEqualTo(model);
    assertThat(db.volatileKeys())
        .isEqualTo(model.values().stream().filter(s -> s.expireAt() != Value.NEVER).count());
  }

  @Test
  void entriesKeepTheirBytesAcrossTheBoundsOfAShortHeader() {
    Random random = new Random(5);
    int[] keyLengths = {0, 1, 2, 3, 62, 63, 64};
    int[] valueLengths = {0, 1, 2, 120, 126, 127, 128, 129};
    for (int step = 0; step < 20_000; step++) {
      byte[] key = new byte[keyLengths[random.nextInt(keyLengths.length)]];
      Arrays.fill(key, (byte) (255 - random.nextInt(4)));
      byte[] value = new byte[valueLengths[random.nextInt(valueLengths.length)]];
      random.nextBytes(value);
      put(Bytes.wrap(key), Bytes.wrap(value), random.nextBoolean() ? Value.NEVER : 1L << 40);
      assertThat(contents()).isEqualTo(model);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {6_143, 12_290, 50_000})
  void tableThatWasSizedAheadGrowsAndShrinksLikeAnyOther(int expected) {
    long empty = keyspace.tableMemory();
    db.reserve(expected);
    for (int i = 0; i < 3 * expected; i++) {
      put(Bytes.of(i), Bytes.of(i), Value.NEVER);
      if (i == expected - 1) {
        assertThat(keyspace.tableMemory() / expected).isLessThan(11);
      }
    }
    assertThat(contents().equals(model)).isTrue();
    assertThat(model.keySet()).allMatch(key -> db.delete(key, KeyEvent.DEL));
    assertThat(keyspace.tableMemory()).isEqualTo(empty);
  }

  @Test
  void keysThatWereLookedUpAheadAreFoundAfterTheirEntriesHaveMoved() {
    Random random = new Random(4);
    for (int batch = 0; batch < 2000; batch++) {
      List<Bytes> keys = random.ints(Prefetch.WINDOW, 0, 500).mapToObj(Bytes::of).toList();
      Prefetch prefetch = db.prefetch(keys.size());
      keys.forEach(prefetch::add);
      prefetch.run();
      for (Bytes key : keys) {
        StringValue found = db.read(key, StringValue.class);
        assertThat(found == null ? null : new Stored(found.bytes(), Value.NEVER))
            .isEqualTo(model.get(key));
        Bytes other = keys.get(random.nextInt(keys.size()));
        switch (random.nextInt(40)) {
          case 0 -> {
            db.delete(other, KeyEvent.DEL);
            model.remove(other);
          }
          case 1 -> put(other, Bytes.of("v".repeat(random.nextInt(2000))), Value.NEVER);
          case 2 -> keyspace.tidy();
          default -> {}
        }
      }
    }
  }

  @Test
  void expiredKeyIsGoneBeforeTheSweepReachesIt() {
    put(Bytes.of("k"), Bytes.of("v"), 100);
    keyspace.setNow(100);
    assertThat(db.contains(Bytes.of("k"))).isTrue();
    keyspace.setNow(101);
    assertThat(db.read(Bytes.of("k"))).isNull();
    assertThat(expired).containsExactly(Bytes.of("k"));
  }

  @Test
  void sweepRemovesExactlyTheKeysThatAreDue() {
    for (int i = 0; i < 50_000; i++) {
      put(Bytes.of(i), Bytes.of("v"), i % 2 == 0 ? Value.NEVER : i);
    }
    keyspace.setNow(20_000);
    tidyAll();
    assertThat(expired).hasSize(10_000).allMatch(key -> Integers.parse(key) < 20_000);
    assertThat(db.size()).isEqualTo(40_000);
  }

  @Test
  void memoryIsCountedBackToNothingAndPagesAreFreed() {
    long empty = keyspace.memoryUsage();
    for (int i = 0; i < 300_000; i++) {
      put(Bytes.of(i), Bytes.of("0123456789abcdef"), Value.NEVER);
    }
    assertThat(keyspace.memoryUsage() / 300_000).isBetween(32L, 48L);
    for (int i = 0; i < 300_000; i++) {
      if (i % 10 != 0) {
        db.delete(Bytes.of(i), KeyEvent.DEL);
      }
    }
    assertThat(keyspace.spareMemory()).isGreaterThan(8 << 20);
    tidyAll();
    assertThat(keyspace.spareMemory()).isLessThan(2 << 20);
    for (int i = 0; i < 300_000; i += 10) {
      assertThat(db.delete(Bytes.of(i), KeyEvent.DEL)).isTrue();
    }
    assertThat(keyspace.memoryUsage()).isEqualTo(empty);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void scanGivesEachLastingKeyOnceWhileTheTableChanges(boolean growing) {
    for (int i = 0; i < 2_000; i++) {
      put(Bytes.of("lasting" + i), Bytes.EMPTY, Value.NEVER);
    }
    for (int i = 0; !growing && i < 60_000; i++) {
      put(Bytes.of(i), Bytes.EMPTY, Value.NEVER);
    }
    List<Bytes> seen = new ArrayList<>();
    long cursor = 0;
    int next = 0;
    do {
      cursor = db.scan(cursor, 20, seen::add);
      assertThat(cursor).isBetween(0L, 1L << 53);
      for (int i = 0; i < 500 && next < 60_000; i++, next++) {
        if (growing) {
          put(Bytes.of(next), Bytes.EMPTY, Value.NEVER);
        } else {
          db.delete(Bytes.of(next), KeyEvent.DEL);
        }
      }
    } while (cursor != 0);
    seen.removeIf(Integers::isInteger);
    assertThat(seen).hasSize(2_000).doesNotHaveDuplicates();
  }

  @Test
  void randomKeyReachesEveryKey() {
    for (int i = 0; i < 20; i++) {
      put(Bytes.of(i), Bytes.EMPTY, Value.NEVER);
    }
    assertThat(Stream.generate(db::randomKey).limit(2_000).distinct()).hasSize(20);
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 5, 6})
  void snapshotIsThePastWhateverHappensMeanwhile(int seed) {
    Random random = new Random(seed);
    for (int round = 0; round < 4; round++) {
      for (int i = 0; i < 15_000; i++) {
        change(random, 30_000, 0.1);
      }
      Map<Bytes, Stored> before = contents();
      Map<Bytes, Stored> saved = new HashMap<>();
      Snapshot snapshot = keyspace.snapshot(Meter.NONE, batch -> collect(batch, saved));
      boolean abandoned = round == 1;
      for (int step = 0; !snapshot.isDone(); step++) {
        for (int i = 0; i < 50; i++) {
          change(random, 30_000, 0.3);
        }
        keyspace.tidy();
        snapshot.step();
        if (step == 20 && abandoned) {
          snapshot.abandon();
        } else if (step == 30 && round == 2) {
          db.swapWith(keyspace.database(1));
          keyspace.database(1).flush();
          model.clear();
        }
      }
      assertThat(abandoned || saved.equals(before)).as("round " + round).isTrue();
    }
  }

  private static void collect(SnapshotBatch batch, Map<Bytes, Stored> saved) {
    try {
      batch.forEach(
          (database, key, value, expireAt) ->
              assertThat(saved.put(key, new Stored(value.packed(), expireAt))).isNull());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sizes range over the size classes, values that are objects, and keys with a page each. */
  private void change(Random random, int keys, double deletes) {
    int number = random.nextInt(keys);
    Bytes key = Bytes.of(number + (number % 5_000 == 0 ? "k".repeat(70_000) : ""));
    Stored old = model.get(key);
    boolean present = old != null && old.expireAt() >= keyspace.now();
    long expireAt = random.nextInt(3) > 0 ? Value.NEVER : keyspace.now() + random.nextInt(50_000);
    byte[] value = new byte[random.nextInt(random.nextInt(200) == 0 ? 20_000 : 60)];
    random.nextBytes(value);
    if (random.nextDouble() < deletes) {
      assertThat(db.delete(key, KeyEvent.DEL)).isEqualTo(present);
      model.remove(key);
    } else if (present && random.nextBoolean()) {
      StringValue string = db.write(key, StringValue.class);
      string.write(string.length(), Bytes.wrap(value));
      db.changed(key, string, SET);
      model.put(key, new Stored(old.value().concat(Bytes.wrap(value)), old.expireAt()));
    } else if (present && random.nextBoolean()) {
      db.setExpireAt(key, expireAt, KeyEvent.EXPIRE);
      model.put(key, new Stored(old.value(), expireAt));
    } else {
      put(key, Bytes.wrap(value), expireAt);
    }
  }

  private void put(Bytes key, Bytes value, long expireAt) {
    db.put(key, StringValue.of(value), expireAt, SET);
    model.put(key, new Stored(value, expireAt));
  }

  private Map<Bytes, Stored> contents() {
    Map<Bytes, Stored> contents = new HashMap<>();
    db.forEachKey(
        key ->
            contents.put(key.copy(), new Stored(db.peek(key).packed().copy(), db.expireAt(key))));
    return contents;
  }

  private void tidyAll() {
    for (int steps = 0; keyspace.tidy(); steps++) {
      assertThat(steps).isLessThan(100_000);
    }
  }

  private final class Listener implements KeyspaceListener {
    @Override
    public void dropped(Database database, Bytes key, KeyEvent event) {
      expired.add(key);
    }

    @Override
    public void fieldsExpired(
        Database database, Bytes key, KeyEvent event, String command, List<Bytes> fields) {}

    @Override
    public void announce(Database database, Bytes key, KeyEvent event) {}
  }
}
