package dev.vesper.type.array;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class ArrayValueTest {
  private final Random random = new Random(3);

  private long index() {
    return random.nextInt(9) == 0 ? -2L - random.nextInt(50) : random.nextInt(3000);
  }

  private static List<String> lines(Iterable<ArrayValue.Element> elements) {
    List<String> lines = new ArrayList<>();
    elements.forEach(each -> lines.add(each.index() + "=" + each.value()));
    return lines;
  }

  private static List<String> lines(Map<Long, Bytes> model) {
    return model.entrySet().stream().map(Object::toString).toList();
  }

  @Test
  void behavesLikeASortedMapAndLeavesItsCopiesAlone() {
    ArrayValue array = new ArrayValue();
    NavigableMap<Long, Bytes> model = new TreeMap<>(Long::compareUnsigned);
    for (int round = 0; round < 40; round++) {
      ArrayValue copy = array.copy();
      List<String> copied = lines(model);
      for (int i = 0; i < 500; i++) {
        long index = index();
        Bytes value = Bytes.of(("" + i).repeat(random.nextInt(60) == 0 ? 4000 : random.nextInt(9)));
        assertThat(array.set(index, value)).isEqualTo(model.put(index, value) == null);
        index = index();
        assertThat(array.get(index)).isEqualTo(model.get(index));
      }
      long low = random.nextInt(3000);
      long high = low + random.nextInt(900);
      NavigableMap<Long, Bytes> part = model.subMap(low, true, high, true);
      assertThat(lines(array.range(high, low))).isEqualTo(lines(part.descendingMap()));
      assertThat(array.remove(low, high)).isEqualTo(part.size());
      part.clear();
      assertThat(lines(array.all())).isEqualTo(lines(model));
      assertThat(List.of(array.count(), array.length()))
          .containsExactly((long) model.size(), model.lastKey() + 1);
      assertThat(lines(copy.all())).isEqualTo(copied);
    }
  }

  @Test
  void memoryFollowsTheElementsAndNotTheirIndexes() {
    ArrayValue array = new ArrayValue();
    for (int i = 0; i < 10_000; i++) {
      array.set(random.nextLong() >>> 1, Bytes.of("value"));
    }
    assertThat(array.memoryUsage()).isLessThan(40 * array.count());
    array.remove(0, ArrayValue.LAST_INDEX);
    assertThat(array.memoryUsage()).isLessThan(200);
  }
}
