package dev.vesper.type.zset;

import static dev.vesper.type.EncodingLimits.DEFAULTS;
import static dev.vesper.type.Samples.TIGHT;
import static dev.vesper.type.Samples.listOf;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Samples;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SortedSetValueTest {
  private final Random random = new Random(4);

  @ParameterizedTest
  @ValueSource(ints = {8, 25, 80, 600, 15_000})
  void behavesAsASortedListAndLeavesItsCopiesAlone(int distinct) {
    for (int round = 0; round < 1 + 1200 / distinct; round++) {
      EncodingLimits limits = round % 2 == 0 ? TIGHT : DEFAULTS;
      SortedSetValue set = new SortedSetValue();
      Map<Bytes, Double> model = new HashMap<>();
      for (int phase = 0; phase < 5; phase++) {
        SortedSetValue copy = set.copy();
        List<ScoredMember> copied = sorted(model);
        for (int step = 0; step < distinct; step++) {
          Bytes member = Samples.element(random, distinct);
          set =
              Samples.edit(
                  set, SortedSetValue.class, random, view -> change(view, model, member, limits));
        }
        List<ScoredMember> all = sorted(model);
        assertSame(set, all);
        Ranks doomed =
            new Ranks(random.nextInt(all.size() / 2 + 1), random.nextInt(all.size() + 1));
        set.removeRange(doomed);
        all.subList(doomed.from(), doomed.to()).forEach(element -> model.remove(element.member()));
        assertSame(set, sorted(model));
        assertSame(copy, copied);
      }
    }
  }

  private void change(
      SortedSetValue set, Map<Bytes, Double> model, Bytes member, EncodingLimits limits) {
    Double old = model.getOrDefault(member, Double.NaN);
    assertThat(Double.valueOf(set.score(member))).isEqualTo(old);
    int choice = random.nextInt(10);
    if (choice < 2) {
      assertThat(set.remove(member)).isEqualTo(model.remove(member) != null);
    } else if (choice == 2 && !set.isVoid()) {
      Ranks end = random.nextBoolean() ? new Ranks(set.size() - 1, set.size()) : new Ranks(0, 1);
      ScoredMember element = set.range(end, false).iterator().next();
      assertThat(model.remove(element.member())).isEqualTo(element.score());
      set.removeRange(end);
    } else {
      double score = score();
      assertThat(Double.valueOf(set.put(member, score, limits))).isEqualTo(old);
      model.put(member, score);
    }
  }

  private double score() {
    return switch (random.nextInt(20)) {
      case 0 -> Double.NEGATIVE_INFINITY;
      case 1, 2, 3 -> random.nextGaussian() * Math.pow(10, random.nextInt(50) - 25);
      default -> (random.nextInt(40) - 20) / 2.0;
    };
  }

  private static List<ScoredMember> sorted(Map<Bytes, Double> model) {
    return model.entrySet().stream()
        .map(e -> new ScoredMember(e.getKey(), e.getValue()))
        .sorted()
        .toList();
  }

  private void assertSame(SortedSetValue set, List<ScoredMember> all) {
    assertThat(listOf(set.iterator())).isEqualTo(all);
    for (int rank = 0; rank < all.size(); rank += 1 + random.nextInt(10)) {
      assertThat(set.rank(all.get(rank).member())).isEqualTo(rank);
    }
    for (int i = 0; i < 5; i++) {
      ScoreBound min = new ScoreBound(score(), random.nextBoolean());
      ScoreBound max = new ScoreBound(score(), random.nextBoolean());
      List<ScoredMember> expected = new ArrayList<>(all);
      expected.removeIf(e -> min.exclusive() ? e.score() <= min.score() : e.score() < min.score());
      expected.removeIf(e -> max.exclusive() ? e.score() >= max.score() : e.score() > max.score());
      Collections.reverse(expected);
      assertThat(listOf(set.range(set.ranks(min, max), true).iterator())).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 8000})
  void lexicalRangesFollowTheMembers(int size) {
    SortedSetValue set = new SortedSetValue();
    for (int i = size - 1; i >= 0; i--) {
      set.put(Bytes.of(1000 + i), 0, DEFAULTS);
    }
    assertThat(set.encoding()).isEqualTo(size == 100 ? "listpack" : "skiplist");
    for (boolean reverse : new boolean[] {false, true}) {
      assertThat(set.ranks(lex("-"), lex("+"), reverse)).isEqualTo(new Ranks(0, size));
      assertThat(set.ranks(lex("[1010"), lex("(1090"), reverse)).isEqualTo(new Ranks(10, 90));
      assertThat(set.ranks(lex("(1010"), lex("[1090"), reverse)).isEqualTo(new Ranks(11, 91));
      assertThat(set.ranks(lex("[1090"), lex("[1010"), reverse).size()).isZero();
      assertThat(set.ranks(lex("+"), lex("-"), reverse).size()).isZero();
    }
    set.removeRange(new Ranks(0, size));
    assertThat(set.memoryUsage()).isLessThan(2000);
  }

  @Test
  void limitCountsFromTheEndThatIsReadFirst() {
    Ranks ranks = new Ranks(10, 20);
    assertThat(ranks.limit(2, 3, false)).isEqualTo(new Ranks(12, 15));
    assertThat(ranks.limit(2, -1, true)).isEqualTo(new Ranks(10, 18));
    assertThat(ranks.limit(-1, 3, false).size()).isZero();
  }

  private static LexBound lex(String text) {
    return requireNonNull(LexBound.parse(Bytes.of(text)));
  }
}
