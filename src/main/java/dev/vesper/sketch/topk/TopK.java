package dev.vesper.sketch.topk;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Murmur;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.Sketch;
import dev.vesper.type.ValueType;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * HeavyKeeper (Gong and others): rows of buckets, each a fingerprint and a count. Another item that
 * falls on a bucket lowers its count with the probability decay^count, and takes it over at zero.
 *
 * <p>The random numbers come from a state that is part of the value, so a replica draws the same.
 */
final class TopK extends Sketch {
  static final ValueType TYPE = new ValueType("TopK-TYPE", 'd');
  static final int BUCKET_BYTES = 8;
  static final int MOST_K = 1 << 24;

  private static final int PRINT_SEED = 1919;
  private static final long FULL = 0xffff_ffffL;

  final int width;
  final int depth;
  final double decay;
  final Cells buckets;
  final Leaders leaders;
  long randomState;

  TopK(int width, int depth, double decay, Cells buckets, Leaders leaders, long randomState) {
    this.width = width;
    this.depth = depth;
    this.decay = decay;
    this.buckets = buckets;
    this.leaders = leaders;
    this.randomState = randomState;
  }

  /** The index of the bucket's fingerprint. Its count follows. */
  private int bucket(Bytes item, int row) {
    return 2 * (row * width + (int) (Murmur.hash32(item, row) % width));
  }

  /** Returns the item that this one pushed out of the list. */
  @Nullable Bytes add(Bytes item, long amount) {
    long print = Murmur.hash32(item, PRINT_SEED);
    long highest = 0;
    for (int row = 0; row < depth; row++) {
      int at = bucket(item, row);
      long count = buckets.counter(at + 1);
      long own =
          count == 0 || buckets.counter(at) == print
              ? Math.min(FULL, count + amount)
              : contest(at, count, amount);
      if (own > 0 || count == 0) {
        buckets.setCounter(at, print);
        buckets.setCounter(at + 1, own);
        highest = Math.max(highest, own);
      }
    }
    return highest >= leaders.lowest() ? leaders.offer(item, print, highest) : null;
  }

  /**
   * Wears down another item's count. Returns what is left for the newcomer if it wins, or else 0.
   */
  private long contest(int at, long count, long attempts) {
    while (attempts > 0) {
      long failures = failures(chance(count), attempts);
      if (failures >= attempts) {
        break;
      }
      attempts -= failures;
      if (--count == 0) {
        return attempts;
      }
      attempts--;
    }
    buckets.setCounter(at + 1, count);
    return 0;
  }

  /** How many attempts fail before one succeeds, in one draw. Strict, to be the same on any JVM. */
  private long failures(double chance, long attempts) {
    if (chance >= 1) {
      return 0;
    }
    double draw = nextRandom();
    if (draw < chance) {
      return 0;
    }
    return attempts == 1 || chance == 0
        ? attempts
        : (long) (StrictMath.log1p(-draw) / StrictMath.log1p(-chance));
  }

  private double chance(long count) {
    double result = 1;
    for (double power = decay; count > 0; count >>= 1, power *= power) {
      result *= (count & 1) == 0 ? 1 : power;
    }
    return result;
  }

  /** SplitMix64, from 0 up to 1. */
  private double nextRandom() {
    randomState += 0x9e3779b97f4a7c15L;
    long mixed = (randomState ^ (randomState >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return (double) ((mixed ^ (mixed >>> 31)) >>> 11) * 0x1p-53;
  }

  /** A count above about 12 / (1 - decay) hardly ever falls, so no contest is longer. */
  double stepsToContest(long amount) {
    return 16.0 * depth * Math.min((double) amount, 12 / (1 - decay));
  }

  double stepsToList() {
    return leaders.all().size();
  }

  boolean isListed(Bytes item) {
    return leaders.indexOf(item, Murmur.hash32(item, PRINT_SEED)) >= 0;
  }

  long count(Bytes item) {
    long print = Murmur.hash32(item, PRINT_SEED);
    long least = leaders.indexOf(item, print) < 0 ? 0 : leaders.lowest();
    long highest = 0;
    for (int row = 0; row < depth; row++) {
      int at = bucket(item, row);
      if (buckets.counter(at) == print && buckets.counter(at + 1) >= least) {
        highest = Math.max(highest, buckets.counter(at + 1));
      }
    }
    return highest;
  }

  @Override
  public Map<String, @Nullable Number> facts() {
    Map<String, @Nullable Number> facts = new LinkedHashMap<>();
    facts.put("k", leaders.all().size());
    facts.put("width", width);
    facts.put("depth", depth);
    facts.put("decay", decay);
    return facts;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public long memoryUsage() {
    return 48 + buckets.weight() + leaders.weight();
  }

  @Override
  public long unshared() {
    return leaders.unshared();
  }

  @Override
  public long displaced() {
    return buckets.displaced() + leaders.displaced();
  }

  @Override
  public TopK copy() {
    return new TopK(width, depth, decay, buckets.copy(), leaders.copy(), randomState);
  }
}
