package dev.vesper.type.zset;

import static dev.vesper.type.EncodingLimits.DEFAULTS;
import static dev.vesper.type.Samples.listOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SortedSetBuilderTest {
  @Test
  void buildsWhatPuttingTheElementsOneByOneWould() {
    Random random = new Random(1);
    for (int round = 0; round < 60; round++) {
      int count = random.nextInt(1 << (round % 15));
      SortedSetValue plain = new SortedSetValue();
      SortedSetBuilder builder = new SortedSetBuilder(Meter.NONE);
      boolean merges = random.nextBoolean();
      ScoreSink sink = merges ? builder.merging(count / 4, Double::sum) : builder;
      for (int i = 0; i < count; i++) {
        Bytes member = Bytes.of("m" + (merges ? random.nextInt(count) : i));
        double score = random.nextInt(-50, 50) * 1.37;
        sink.accept(member.array(), 0, member.length(), score);
        double old = plain.score(member);
        plain.put(member, Double.isNaN(old) ? score : old + score, DEFAULTS);
      }
      SortedSetValue built = builder.build(DEFAULTS);
      assertThat(built.encoding()).isEqualTo(plain.encoding());
      assertSame(built, plain);

      SortedSetValue copy = built.copy();
      List<ScoredMember> before = listOf(copy.iterator());
      for (int i = 0; i < 2 * count; i++) {
        Bytes member = Bytes.of("m" + random.nextInt(count));
        if (random.nextBoolean()) {
          assertThat(built.remove(member)).isEqualTo(plain.remove(member));
        } else {
          built.put(member, i, DEFAULTS);
          plain.put(member, i, DEFAULTS);
        }
      }
      assertSame(built, plain);
      assertThat(listOf(copy.iterator())).isEqualTo(before);
    }
  }

  private static void assertSame(SortedSetValue set, SortedSetValue plain) {
    Ranks ranks = new Ranks(plain.size() / 5, plain.size());
    assertThat(listOf(set.iterator())).isEqualTo(listOf(plain.iterator()));
    for (boolean reverse : new boolean[] {true, false}) {
      List<ScoredMember> visited = new ArrayList<>();
      set.visit(
          ranks,
          reverse,
          (array, at, length, score) ->
              visited.add(new ScoredMember(new Bytes(array, at, length), score)));
      assertThat(visited).isEqualTo(listOf(plain.range(ranks, reverse).iterator()));
    }
    assertThat(set.scores(ranks))
        .isEqualTo(
            listOf(plain.range(ranks, false).iterator()).stream()
                .mapToDouble(ScoredMember::score)
                .toArray());
  }
}
