package dev.vesper.search.aggregate;

import dev.vesper.command.CommandException;
import dev.vesper.search.expr.Values;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** SORTBY and LIMIT, which are one stage wherever they stand between two GROUPBYs. */
final class Arrange implements Stage {
  private static final int SORTED_BY_DEFAULT = 10;

  private record Key(int place, boolean descending) {}

  private static final class Held {
    final @Nullable Object[] row;
    final long order;

    Held(@Nullable Object[] row, long order) {
      this.row = row;
      this.order = order;
    }
  }

  private final Work work;
  private final List<Key> keys = new ArrayList<>();
  private final NavigableSet<Held> best = new TreeSet<>(this::compare);
  private long offset;
  private long count = -1;
  private long seen;

  Arrange(Work work) {
    this.work = work;
  }

  void sortBy(Words words, Columns columns) {
    if (!keys.isEmpty()) {
      throw CommandException.of(
          "Multiple SORTBY steps are not allowed. Sort multiple fields in a single step");
    }
    while (words.hasNext()) {
      String property = words.text("SORTBY");
      if (!property.startsWith("@")) {
        throw CommandException.of("MISSING ASC or DESC after sort field (" + words.last() + ")");
      }
      int place = columns.find(Columns.bare(property), "Property `%s` not loaded nor in schema");
      keys.add(new Key(place, !words.take("ASC") && words.take("DESC")));
    }
  }

  void limit(long from, long most) {
    offset = from;
    count = most;
  }

  void max(long most) {
    count = most == 0 ? count : most;
  }

  /** A shard cannot tell which of its rows the offset will skip. */
  void startAtFirst() {
    limit(0, end());
  }

  private long end() {
    return count >= 0 ? offset + count : keys.isEmpty() ? Long.MAX_VALUE : SORTED_BY_DEFAULT;
  }

  long seen() {
    return seen;
  }

  /** Whether later rows make no difference. LIMIT 0 0 asks for their number. */
  boolean isDone() {
    return keys.isEmpty() && count > 0 && seen >= end();
  }

  private int compare(Held a, Held b) {
    for (Key key : keys) {
      int order = Values.order(a.row[key.place()], b.row[key.place()], key.descending());
      if (order != 0) {
        return order;
      }
    }
    return Long.compare(a.order, b.order);
  }

  @Override
  public boolean accept(@Nullable Object[] row) {
    Held held = new Held(row, seen++);
    if (keys.isEmpty()) {
      return seen > offset && seen <= end();
    } else if (best.size() < end() || (end() > 0 && compare(held, best.last()) < 0)) {
      work.keep(64 + Stage.weight(row));
      best.add(held);
      if (best.size() > end()) {
        work.keep(-64 - Stage.weight(Objects.requireNonNull(best.pollLast()).row));
      }
    }
    return false;
  }

  @Override
  public Iterable<@Nullable Object[]> rest() {
    return () -> best.stream().skip(offset).map(held -> held.row).iterator();
  }
}
