package dev.vesper.sketch.countmin;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Murmur;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.Sketch;
import dev.vesper.type.ValueType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Rows of counters, each with a hash of its own (Cormode and Muthukrishnan). A full one stays full.
 */
final class CountMin extends Sketch {
  static final ValueType TYPE = new ValueType("CMSk-TYPE", 'd');
  static final long FULL = 0xffff_ffffL;

  final int width;
  final int depth;
  private Cells counters;
  private long total;
  private long replaced;

  CountMin(int width, int depth, long total, Cells counters) {
    this.width = width;
    this.depth = depth;
    this.total = total;
    this.counters = counters;
  }

  long total() {
    return total;
  }

  Cells counters() {
    return counters;
  }

  private int counter(Bytes item, int row) {
    return row * width + (int) (Murmur.hash32(item, row) % width);
  }

  /** Returns the new estimate. */
  long add(Bytes item, long amount) {
    long least = FULL;
    for (int row = 0; row < depth; row++) {
      int index = counter(item, row);
      long count = Math.min(FULL, counters.counter(index) + Math.min(amount, FULL));
      counters.setCounter(index, count);
      least = Math.min(least, count);
    }
    total += amount;
    return least;
  }

  long estimate(Bytes item) {
    long least = FULL;
    for (int row = 0; row < depth; row++) {
      least = Math.min(least, counters.counter(counter(item, row)));
    }
    return least;
  }

  /** Becomes a weighted sum of sketches of its size. False, with no change, if that overflows. */
  boolean merge(List<CountMin> sources, long[] weights) {
    Cells sums = new Cells(counters.length());
    long sumOfTotals = 0;
    try {
      for (int i = 0; i < weights.length; i++) {
        sumOfTotals =
            Math.addExact(sumOfTotals, Math.multiplyExact(sources.get(i).total, weights[i]));
      }
      for (int index = 0; index < width * depth; index++) {
        long sum = 0;
        for (int i = 0; i < weights.length; i++) {
          sum =
              Math.addExact(
                  sum, Math.multiplyExact(sources.get(i).counters.counter(index), weights[i]));
        }
        if (sum < 0 || sum > FULL) {
          return false;
        }
        sums.setCounter(index, sum);
      }
    } catch (ArithmeticException e) {
      return false;
    }
    if (sumOfTotals >= 0) {
      replaced = displaced() + counters.length();
      counters = sums;
      total = sumOfTotals;
    }
    return sumOfTotals >= 0;
  }

  @Override
  public Map<String, @Nullable Number> facts() {
    Map<String, @Nullable Number> facts = new LinkedHashMap<>();
    facts.put("width", width);
    facts.put("depth", depth);
    facts.put("count", total);
    return facts;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public long memoryUsage() {
    return 40 + counters.weight();
  }

  @Override
  public long displaced() {
    return replaced + counters.displaced();
  }

  @Override
  public CountMin copy() {
    return new CountMin(width, depth, total, counters.copy());
  }
}
