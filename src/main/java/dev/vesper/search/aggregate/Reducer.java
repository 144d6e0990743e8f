package dev.vesper.search.aggregate;

import org.jspecify.annotations.Nullable;

/** Makes one value of a group's rows. */
interface Reducer {
  void add(@Nullable Object[] row);

  Object result();
}
