package dev.vesper.type;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** Inputs and checks that the tests of all collections share. */
public final class Samples {
  /** Limits that a few elements cross. */
  public static final EncodingLimits TIGHT =
      new EncodingLimits(12, 40, 5, 10, 12, 40, 12, 40, 300, 6);

  private Samples() {}

  /** One of so many distinct strings: integers of every width, and text of many lengths. */
  public static Bytes element(Random random, int distinct) {
    int n = random.nextInt(distinct);
    return switch (n % 5) {
      case 0 -> Bytes.of(n);
      case 1 -> Bytes.of(-((long) n << (n % 43)));
      case 2 -> Bytes.of("0" + n);
      default -> Bytes.of(n == 3 ? "" : "x".repeat(n % 89 == 88 ? 150 : n % 20) + "\377" + n);
    };
  }

  public static <E> List<E> listOf(Iterator<E> elements) {
    List<E> list = new ArrayList<>();
    elements.forEachRemaining(list::add);
    return list;
  }

  /**
   * Changes a value as the keyspace does: a packed one through a view into a page, which is checked
   * for stray writes and then overwritten. Returns the value that results.
   */
  public static <V extends Value> V edit(
      V value, Class<V> type, Random random, Consumer<V> change) {
    Packing packing = value.packing();
    if (packing == null) {
      change.accept(value);
      return value;
    }
    Bytes packed = value.packed();
    int margin = 16;
    int capacity = packed.length() + random.nextInt(24);
    byte[] page = new byte[capacity + 2 * margin];
    packed.copyTo(page, margin);
    V view = type.cast(packing.view(page, margin, packed.length(), capacity));
    change.accept(view);
    assertThat(Arrays.copyOf(page, margin)).isEqualTo(new byte[margin]);
    assertThat(Arrays.copyOfRange(page, margin + capacity, page.length))
        .isEqualTo(new byte[margin]);
    V result = view.packing() == null ? view : type.cast(view.copy());
    Arrays.fill(page, (byte) 0xf7);
    return result;
  }
}
