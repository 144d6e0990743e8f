package dev.vesper.type.list;

import static dev.vesper.type.EncodingLimits.DEFAULTS;
import static dev.vesper.type.Samples.TIGHT;
import static dev.vesper.type.Samples.listOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Samples;
import dev.vesper.type.list.ListValue.End;
import dev.vesper.type.pack.ListPack;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ListValueTest {
  private final Random random = new Random(1);

  @Test
  void behavesAsAListAndLeavesItsCopiesAlone() {
    for (int round = 0; round < 40; round++) {
      EncodingLimits limits = round % 2 == 0 ? TIGHT : DEFAULTS;
      ListValue list = new ListValue();
      List<Bytes> model = new ArrayList<>();
      ListValue other = new ListValue();
      List<Bytes> otherModel = List.of();
      for (int step = 0; step < 600; step++) {
        list = Samples.edit(list, ListValue.class, random, view -> change(view, model, limits));
        assertSame(list, model);
        if (step % 50 == 0) {
          assertSame(other, otherModel);
          other = list;
          otherModel = List.copyOf(model);
          list = list.copy();
        }
      }
    }
  }

  private void change(ListValue list, List<Bytes> model, EncodingLimits limits) {
    End end = random.nextBoolean() ? End.HEAD : End.TAIL;
    int index = model.isEmpty() ? 0 : random.nextInt(model.size());
    Bytes argument =
        switch (random.nextInt(12)) {
          case 0 -> Bytes.of("y".repeat(random.nextInt(10_000)));
          case 1, 2 -> model.isEmpty() ? Bytes.EMPTY : list.get(random.nextInt(model.size()));
          default -> Samples.element(random, 20);
        };
    Bytes element = argument.copy();
    switch (model.isEmpty() ? -1 : random.nextInt(12)) {
      case 1 -> {
        list.set(index, argument, limits);
        model.set(index, element);
      }
      case 2, 3 -> {
        Bytes pivot = model.get(index);
        assertThat(list.insert(pivot, end, argument, limits)).isTrue();
        model.add(model.indexOf(pivot) + (end == End.HEAD ? 0 : 1), element);
      }
      case 4 -> {
        int limit = 1 + random.nextInt(5);
        int removed = 0;
        for (; removed < limit && model.contains(element); removed++) {
          model.remove(end == End.HEAD ? model.indexOf(element) : model.lastIndexOf(element));
        }
        assertThat(list.remove(argument, end, limit, limits)).isEqualTo(removed);
      }
      case 0, 5 -> {
        int count = random.nextInt(12) == 0 ? index + 1 : 1;
        list.drop(end, count, limits);
        int from = end == End.HEAD ? 0 : model.size() - count;
        model.subList(from, from + count).clear();
      }
      default -> {
        list.push(end, argument, limits);
        model.add(end == End.HEAD ? 0 : model.size(), element);
      }
    }
  }

  private void assertSame(ListValue list, List<Bytes> model) {
    assertThat(list.size()).isEqualTo(model.size());
    assertThat(listOf(list.iterator())).isEqualTo(model);
    int count = random.nextInt(model.size() + 1);
    List<Bytes> backwards = new ArrayList<>(model.subList(0, count));
    Collections.reverse(backwards);
    assertThat(listOf(list.cursor(count - 1, End.HEAD))).isEqualTo(backwards);
    long nodeBytes = list.nodes().stream().mapToLong(ListPack::memoryUsage).sum();
    assertThat(list.memoryUsage() - nodeBytes).isBetween(0L, 200L + 64L * list.nodes().size());
  }

  @Test
  void convertsPastTheLimitAndBackAtHalfOfIt() {
    ListValue list = new ListValue();
    for (int i = 0; i < 6; i++) {
      assertThat(list.encoding()).isEqualTo("listpack");
      list.push(End.TAIL, Bytes.of(i), TIGHT);
    }
    while (list.size() > 2) {
      assertThat(list.encoding()).isEqualTo("quicklist");
      list.drop(End.TAIL, 1, TIGHT);
    }
    assertThat(list.packing()).isEqualTo(ListValue.PACKING);
  }
}
