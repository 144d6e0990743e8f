package dev.vesper.search.aggregate;

import dev.vesper.search.expr.Values;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One step of a pipeline. A row is an array of values, in the places that {@link Columns} gave. */
interface Stage {
  /** Tells whether the row goes on at once. */
  boolean accept(@Nullable Object[] row);

  /** The rows that it held back, once it has had the last. */
  default Iterable<@Nullable Object[]> rest() {
    return List.of();
  }

  static long weight(@Nullable Object[] row) {
    return Values.weight(Arrays.asList(row));
  }
}
