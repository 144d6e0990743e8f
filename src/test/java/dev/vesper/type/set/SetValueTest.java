package dev.vesper.type.set;

import static dev.vesper.type.EncodingLimits.DEFAULTS;
import static dev.vesper.type.Samples.TIGHT;
import static dev.vesper.type.Samples.listOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Samples;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SetValueTest {
  private final Random random = new Random(2);

  @ParameterizedTest
  @ValueSource(ints = {2, 10, 30, 200, 12_000})
  void behavesAsASetAndLeavesItsCopiesAlone(int distinct) {
    for (int round = 0; round < 1 + 2000 / distinct; round++) {
      boolean integers = round % 3 == 1;
      EncodingLimits limits = round % 2 == 0 ? TIGHT : DEFAULTS;
      SetValue set = new SetValue();
      Set<Bytes> model = new HashSet<>();
      for (int phase = 0; phase < 6; phase++) {
        SetValue copy = set.copy();
        Set<Bytes> copied = new HashSet<>(model);
        int addPercent = phase % 3 == 0 ? 90 : 10;
        for (int step = 0; step < distinct; step++) {
          Bytes member =
              integers
                  ? Bytes.of(random.nextLong() >> random.nextInt(64))
                  : Samples.element(random, distinct);
          set =
              Samples.edit(
                  set,
                  SetValue.class,
                  random,
                  view -> change(view, model, member, addPercent, limits));
        }
        assertSame(set, model);
        assertSame(copy, copied);
      }
    }
  }

  private void change(
      SetValue set, Set<Bytes> model, Bytes member, int addPercent, EncodingLimits limits) {
    assertThat(set.contains(member)).isEqualTo(model.contains(member));
    if (random.nextInt(100) < addPercent) {
      assertThat(set.add(member, limits)).isEqualTo(model.add(member));
    } else if (random.nextBoolean() || model.isEmpty()) {
      assertThat(set.remove(member)).isEqualTo(model.remove(member));
    } else {
      Bytes chosen = set.random(random).copy();
      assertThat(model.remove(chosen)).isTrue();
      assertThat(set.remove(chosen)).isTrue();
    }
  }

  private static void assertSame(SetValue set, Set<Bytes> model) {
    List<Bytes> scanned = new ArrayList<>();
    long cursor = 0;
    do {
      cursor = set.scan(cursor, 3, scanned::add);
    } while (cursor != 0);
    for (List<Bytes> members : List.of(listOf(set.iterator()), scanned)) {
      assertThat(members).hasSize(model.size());
      assertThat(model.equals(new HashSet<>(members))).isTrue();
    }
  }

  @Test
  void encodingFollowsTheMembers() {
    SetValue set = numbers(10, TIGHT);
    assertThat(set.encoding()).isEqualTo("intset");
    assertThat(numbers(11, TIGHT).encoding()).isEqualTo("hashtable");
    set.add(Bytes.of("a"), TIGHT);
    set.add(Bytes.of("b"), TIGHT);
    set.add(Bytes.of("b"), TIGHT);
    assertThat(set.encoding()).isEqualTo("listpack");
    set.add(Bytes.of("c"), TIGHT);
    assertThat(set.encoding()).isEqualTo("hashtable");
  }

  @Test
  void scanSeesEveryLastingMemberThroughGrowthAndShrinking() {
    SetValue set = numbers(2000, DEFAULTS);
    Set<Bytes> seen = new HashSet<>();
    long cursor = 0;
    int step = 0;
    do {
      cursor = set.scan(cursor, 200, seen::add);
      assertThat(cursor).isBetween(0L, 1L << 53);
      for (int i = 0; i < 10_000; i++) {
        if (step % 2 == 0) {
          set.add(Bytes.of("extra" + i), DEFAULTS);
        } else {
          set.remove(Bytes.of("extra" + i));
        }
      }
      step++;
    } while (cursor != 0);
    assertThat(numbers(2000, DEFAULTS)).allMatch(seen::contains);
  }

  @Test
  void memoryReturnsWhenAScanRemovesWhatItFinds() {
    SetValue set = numbers(50_000, DEFAULTS);
    assertThat(set.memoryUsage()).isBetween(50_000L * 32, 50_000L * 56);
    long cursor = 0;
    do {
      List<Bytes> found = new ArrayList<>();
      cursor = set.scan(cursor, 100, found::add);
      found.forEach(set::remove);
    } while (cursor != 0);
    assertThat(set.isVoid()).isTrue();
    assertThat(set.memoryUsage()).isLessThan(500);
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 1550})
  void picksAndSamplesAreFair(int size) {
    SetValue set = numbers(size, DEFAULTS);
    Map<Bytes, Integer> picks = new HashMap<>();
    for (int i = 0; i < size * 200; i++) {
      picks.merge(set.random(random), 1, Integer::sum);
    }
    for (int share : new int[] {2, 10}) {
      for (int i = 0; i < 100 * share; i++) {
        List<Bytes> sample = set.sample(size / share, random);
        assertThat(new HashSet<>(sample)).hasSize(size / share);
        sample.forEach(member -> picks.merge(member, 1, Integer::sum));
      }
    }
    assertThat(picks.values()).hasSize(size).allMatch(count -> count > 270 && count < 530);
  }

  private static SetValue numbers(int count, EncodingLimits limits) {
    SetValue set = new SetValue();
    for (int i = 0; i < count; i++) {
      set.add(Bytes.of(i), limits);
    }
    return set;
  }
}
