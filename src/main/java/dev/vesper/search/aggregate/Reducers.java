package dev.vesper.search.aggregate;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.search.expr.Values;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The functions of REDUCE. */
final class Reducers {
  private static final int LARGEST_SAMPLE = 1000;

  private Reducers() {}

  static Supplier<Reducer> of(String function, List<String> args, Columns columns, Work work) {
    String name = function.toUpperCase(Locale.ROOT);
    if (name.equals("COUNT")) {
      if (!args.isEmpty()) {
        throw CommandException.of("Count accepts 0 values only");
      }
      return () -> new Moments(-1, moments -> (double) moments.count);
    } else if (name.equals("HLL") || name.equals("HLL_SUM")) {
      throw Words.unsupported("The reducer " + name);
    } else if (!name.matches(
        "SUM|AVG|MIN|MAX|STDDEV|COUNT_DISTINCT(ISH)?|TOLIST|QUANTILE|RANDOM_SAMPLE|FIRST_VALUE")) {
      throw CommandException.of("No such reducer: " + Texts.clip(function));
    } else if (args.isEmpty()) {
      throw CommandException.of("Missing arguments for " + name);
    }
    int place = place(args.get(0), columns);
    Words rest = new Words(args.stream().map(Bytes::of).toList(), 1);
    Supplier<Reducer> reducer =
        switch (name) {
          case "SUM" -> () -> new Moments(place, m -> m.count == 0 ? Double.NaN : m.sum);
          case "AVG" -> () -> new Moments(place, m -> m.sum / m.count);
          case "MIN" -> () -> new Moments(place, m -> m.least);
          case "MAX" -> () -> new Moments(place, m -> m.greatest);
          case "STDDEV" ->
              () -> new Moments(place, m -> m.count < 2 ? 0 : Math.sqrt(m.squares / (m.count - 1)));
          case "TOLIST" -> () -> new Distinct(place, true, work);
          case "QUANTILE" -> {
            double share = rest.number(name);
            if (share < 0 || share > 1) {
              throw CommandException.of("Percentage must be between 0.0 and 1.0");
            }
            yield () -> new Quantile(place, share, work);
          }
          case "RANDOM_SAMPLE" -> {
            int size = (int) rest.integer(name, 0, LARGEST_SAMPLE);
            yield () -> new Sample(place, size, work);
          }
          case "FIRST_VALUE" -> {
            int by = rest.take("BY") ? place(rest.text(name), columns) : -1;
            boolean descending = !rest.take("ASC") && rest.take("DESC");
            yield () -> new First(place, by, descending, work);
          }
          default -> () -> new Distinct(place, false, work);
        };
    if (rest.hasNext()) {
      throw CommandException.of(
          "Unknown argument `" + Texts.clip(rest.text(name)) + "` for " + name);
    }
    return reducer;
  }

  private static int place(String property, Columns columns) {
    return columns.find(
        Columns.bare(property), "Property `%s` not present in document or pipeline");
  }

  /** Welford's running mean and squares. Without a place it only counts. */
  private static final class Moments implements Reducer {
    private final int place;
    private final Function<Moments, Double> result;
    long count;
    double sum;
    double mean;
    double squares;
    double least = Double.POSITIVE_INFINITY;
    double greatest = Double.NEGATIVE_INFINITY;

    Moments(int place, Function<Moments, Double> result) {
      this.place = place;
      this.result = result;
    }

    @Override
    public void add(@Nullable Object[] row) {
      double number = place < 0 ? 0 : Values.number(row[place]);
      if (!Double.isNaN(number)) {
        double gap = number - mean;
        count++;
        mean += gap / count;
        squares += gap * (number - mean);
        sum += number;
        least = Math.min(least, number);
        greatest = Math.max(greatest, number);
      }
    }

    @Override
    public Object result() {
      return result.apply(this);
    }
  }

  private static final class Distinct implements Reducer {
    private final int place;
    private final boolean lists;
    private final Work work;
    private final Set<Object> values = new TreeSet<>(Values::order);

    Distinct(int place, boolean lists, Work work) {
      this.place = place;
      this.lists = lists;
      this.work = work;
    }

    @Override
    public void add(@Nullable Object[] row) {
      for (Object value :
          lists && row[place] instanceof List<?> list ? list : List.of(Values.orNull(row[place]))) {
        if (!Values.isNull(value) && values.add(value)) {
          work.keep(48 + Values.weight(value));
        }
      }
    }

    @Override
    public Object result() {
      return lists ? List.copyOf(values) : (Object) (double) values.size();
    }
  }

  /** Exact: two heaps meet at the rank, so that no sort is left for the end. */
  private static final class Quantile implements Reducer {
    private final int place;
    private final double share;
    private final Work work;
    private final PriorityQueue<Double> lower = new PriorityQueue<>(1, Comparator.reverseOrder());
    private final PriorityQueue<Double> upper = new PriorityQueue<>(1);

    Quantile(int place, double share, Work work) {
      this.place = place;
      this.share = share;
      this.work = work;
    }

    @Override
    public void add(@Nullable Object[] row) {
      double number = Values.number(row[place]);
      if (!Double.isNaN(number)) {
        work.keep(32);
        lower.add(number);
        upper.add(lower.remove());
        while (lower.size() < Math.max(1, Math.ceil(share * (lower.size() + upper.size())))) {
          lower.add(upper.remove());
        }
      }
    }

    @Override
    public Object result() {
      return lower.isEmpty() ? Double.valueOf(Double.NaN) : lower.element();
    }
  }

  private static final class Sample implements Reducer {
    private final int place;
    private final int size;
    private final Work work;
    private final List<Object> kept = new ArrayList<>();
    private long seen;

    Sample(int place, int size, Work work) {
      this.place = place;
      this.size = size;
      this.work = work;
    }

    @Override
    public void add(@Nullable Object[] row) {
      Object value = row[place];
      long at = value == null ? size : ThreadLocalRandom.current().nextLong(++seen);
      if (value != null && kept.size() < size) {
        work.keep(Values.weight(value));
        kept.add(value);
      } else if (value != null && at < size) {
        work.keep(Values.weight(value) - Values.weight(kept.set((int) at, value)));
      }
    }

    @Override
    public Object result() {
      return kept;
    }
  }

  private static final class First implements Reducer {
    private final int place;
    private final int by;
    private final boolean descending;
    private final Work work;
    private @Nullable Object value;
    private @Nullable Object rank;

    First(int place, int by, boolean descending, Work work) {
      this.place = place;
      this.by = by;
      this.descending = descending;
      this.work = work;
    }

    @Override
    public void add(@Nullable Object[] row) {
      if (value == null || (by >= 0 && Values.order(row[by], rank, descending) < 0)) {
        long before = Values.weight(value) + Values.weight(rank);
        value = Values.orNull(row[place]);
        rank = by < 0 ? null : row[by];
        work.keep(Values.weight(value) + Values.weight(rank) - before);
      }
    }

    @Override
    public Object result() {
      return Values.orNull(value);
    }
  }
}
