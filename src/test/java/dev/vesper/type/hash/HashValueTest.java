package dev.vesper.type.hash;

import static dev.vesper.type.EncodingLimits.DEFAULTS;
import static dev.vesper.type.Samples.TIGHT;
import static dev.vesper.type.Value.NEVER;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Samples;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HashValueTest {
  private final Random random = new Random(3);

  @ParameterizedTest
  @ValueSource(ints = {8, 25, 80, 4000})
  void behavesAsAMapWithExpiriesAndLeavesItsCopiesAlone(int distinct) {
    for (int round = 0; round < 1 + 1000 / distinct; round++) {
      EncodingLimits limits = round % 2 == 0 ? TIGHT : DEFAULTS;
      HashValue hash = new HashValue();
      Map<Bytes, HashField> model = new HashMap<>();
      for (int phase = 0; phase < 6; phase++) {
        HashValue copy = hash.copy();
        Map<Bytes, HashField> copied = new HashMap<>(model);
        boolean timed = phase > 1;
        for (int step = 0; step < distinct; step++) {
          Bytes name = Samples.element(random, distinct);
          hash =
              Samples.edit(
                  hash, HashValue.class, random, view -> change(view, model, name, timed, limits));
        }
        assertSame(hash, model);
        assertSame(copy, copied);
      }
    }
  }

  private void change(
      HashValue hash,
      Map<Bytes, HashField> model,
      Bytes name,
      boolean timed,
      EncodingLimits limits) {
    HashField old = model.get(name);
    assertThat(hash.field(name)).isEqualTo(old);
    assertThat(hash.get(name)).isEqualTo(old == null ? null : old.value());
    Bytes argument =
        hash.isVoid() || random.nextBoolean()
            ? Samples.element(random, 80)
            : hash.random(random).name();
    Bytes value = argument.copy();
    long time = random.nextInt(8) == 0 ? NEVER : 1 + random.nextInt(100);
    switch (random.nextInt(timed ? 7 : 3)) {
      case 0 -> assertThat(hash.remove(name)).isEqualTo(model.remove(name) != null);
      case 1 -> {
        assertThat(hash.put(name, argument, limits)).isEqualTo(old == null);
        model.put(name, new HashField(name, value, NEVER));
      }
      case 2 -> {
        assertThat(hash.putKeepingExpiry(name, argument, limits)).isEqualTo(old == null);
        model.put(name, new HashField(name, value, old == null ? NEVER : old.expireAt()));
      }
      case 3 -> {
        int removed =
            hash.removeExpired(
                20,
                2,
                due ->
                    assertThat(requireNonNull(model.remove(due)).expireAt())
                        .isLessThanOrEqualTo(20));
        assertThat(removed == 2 || hash.nextElementExpiry() > 20).isTrue();
      }
      default -> {
        assertThat(hash.expire(name, time)).isEqualTo(old != null);
        model.computeIfPresent(name, (key, field) -> new HashField(key, field.value(), time));
      }
    }
  }

  private static void assertSame(HashValue hash, Map<Bytes, HashField> model) {
    assertThat(hash).hasSize(model.size()).allMatch(field -> field.equals(model.get(field.name())));
    assertThat(hash.nextElementExpiry())
        .isEqualTo(model.values().stream().mapToLong(HashField::expireAt).min().orElse(NEVER));
  }

  @Test
  void smallHashWithExpiriesIsInTheOrderRedisShows() {
    HashValue hash = new HashValue();
    List.of("a", "b", "c", "d", "e")
        .forEach(name -> hash.put(Bytes.of(name), Bytes.EMPTY, DEFAULTS));
    hash.expire(Bytes.of("c"), 100);
    hash.expire(Bytes.of("d"), 50);
    hash.expire(Bytes.of("e"), 100);
    assertThat(hash).map(field -> field.name().toString()).containsExactly("d", "e", "c", "a", "b");
    hash.expire(Bytes.of("d"), NEVER);
    hash.put(Bytes.of("c"), Bytes.EMPTY, DEFAULTS);
    assertThat(hash).map(field -> field.name().toString()).containsExactly("e", "a", "b", "d", "c");
    assertThat(hash.encoding()).isEqualTo("listpackex");
    assertThat(hash.packing()).isNull();
  }

  @Test
  void convertsOnALongValueOrOneFieldTooMany() {
    HashValue hash = new HashValue();
    for (int i = 0; i < 12; i++) {
      hash.put(Bytes.of(i), Bytes.of("v".repeat(40)), TIGHT);
    }
    HashValue longer = hash.copy();
    assertThat(hash.encoding()).isEqualTo("listpack");
    hash.put(Bytes.of(12), Bytes.EMPTY, TIGHT);
    longer.put(Bytes.of(0), Bytes.of("v".repeat(41)), TIGHT);
    assertThat(List.of(hash.encoding(), longer.encoding())).containsOnly("hashtable");
  }

  @Test
  void overwritingInPlaceLeavesEveryCopyAsItWas() {
    Random seeded = new Random(2);
    List<HashValue> hashes = new ArrayList<>(List.of(new HashValue()));
    List<Map<Bytes, Bytes>> models = new ArrayList<>(List.of(new HashMap<>()));
    for (int step = 0; step < 40_000; step++) {
      int which = seeded.nextInt(hashes.size());
      Bytes name = Bytes.of(seeded.nextInt(3000));
      if (step % 8000 == 7999) {
        hashes.add(hashes.get(which).copy());
        models.add(new HashMap<>(models.get(which)));
      } else if (step / 6000 % 2 == 1 && seeded.nextInt(8) > 0) {
        hashes.get(which).remove(name);
        models.get(which).remove(name);
      } else {
        hashes.get(which).put(name, Bytes.of(100_000L + step), EncodingLimits.DEFAULTS);
        models.get(which).put(name, Bytes.of(100_000L + step));
      }
    }
    for (int i = 0; i < hashes.size(); i++) {
      List<Bytes> parts = new ArrayList<>();
      hashes
          .get(i)
          .visitValues(true, (array, at, length) -> parts.add(new Bytes(array, at, length)));
      Map<Bytes, Bytes> found = new HashMap<>();
      for (int at = 0; at < parts.size(); at += 2) {
        found.put(parts.get(at), parts.get(at + 1));
      }
      assertThat(found).isEqualTo(models.get(i));
    }
  }
}
