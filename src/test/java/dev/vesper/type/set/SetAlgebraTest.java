package dev.vesper.type.set;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Samples;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class SetAlgebraTest {
  private final Random random = new Random(1);

  @Test
  void givesWhatAddingTheMembersOneByOneWould() {
    for (int round = 0; round < 900; round++) {
      EncodingLimits limits = random.nextBoolean() ? Samples.TIGHT : EncodingLimits.DEFAULTS;
      int range = 1 << random.nextInt(1, 12);
      boolean numbers = random.nextBoolean();
      List<SetValue> sets = new ArrayList<>();
      List<Set<Bytes>> models = new ArrayList<>();
      for (int i = random.nextInt(4); i >= 0; i--) {
        sets.add(sample(range, numbers, limits));
        models.add(members(sets.get(sets.size() - 1)::forEach));
      }
      Set<Bytes> expected = new HashSet<>(models.get(0));
      SetAlgebra algebra = new SetAlgebra(limits, Meter.NONE);
      if (round % 3 == 0) {
        models.forEach(expected::addAll);
        algebra.unite(sets);
      } else if (round % 3 == 1) {
        models.subList(1, models.size()).forEach(expected::removeAll);
        algebra.subtract(sets);
      } else {
        models.forEach(expected::retainAll);
        algebra.intersect(new ArrayList<>(sets));
        assertThat(new SetAlgebra(limits, Meter.NONE).countCommon(new ArrayList<>(sets), 5))
            .isEqualTo(Math.min(5, expected.size()));
      }
      check(algebra, expected, limits);
      assertThat(sets.stream().map(set -> members(set::forEach)).toList()).isEqualTo(models);
    }
  }

  private static void check(SetAlgebra algebra, Set<Bytes> expected, EncodingLimits limits) {
    List<Bytes> visited = new ArrayList<>();
    algebra.visit((array, at, length) -> visited.add(new Bytes(array, at, length).copy()));
    assertThat(visited).hasSize(expected.size());
    assertThat(members(visited::forEach)).isEqualTo(expected);
    SetValue plain = new SetValue();
    visited.forEach(member -> plain.add(member, limits));
    SetValue result = algebra.toSet();
    assertThat(result.encoding()).isEqualTo(plain.encoding());
    assertThat(visited).allMatch(result::remove);
    assertThat(result.isVoid()).isTrue();
  }

  private SetValue sample(int range, boolean numbers, EncodingLimits limits) {
    SetValue set = new SetValue();
    for (int i = random.nextInt(range); i > 0; i--) {
      long number = random.nextInt(range) - 3L;
      set.add(numbers ? Bytes.of(number * number * number) : Bytes.of("m" + number), limits);
    }
    return set;
  }

  private static Set<Bytes> members(Consumer<Consumer<Bytes>> source) {
    Set<Bytes> members = new HashSet<>();
    source.accept(member -> members.add(member.copy()));
    return members;
  }
}
