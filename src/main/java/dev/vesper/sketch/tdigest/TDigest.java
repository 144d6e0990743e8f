package dev.vesper.sketch.tdigest;

import dev.vesper.memory.Heap;
import dev.vesper.sketch.Sketch;
import dev.vesper.type.ValueType;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A merging t-digest (Dunning and Ertl): sorted centroids, which are smallest at the ends, and
 * after them a buffer of new values. As in Redis, a query first merges the buffer.
 */
final class TDigest extends Sketch {
  static final ValueType TYPE = new ValueType("TDIS-TYPE", 'd');
  static final int MOST_COMPRESSION = 1_000_000;

  /** Up to this, doubles count exactly. */
  static final long MOST_WEIGHT = 1L << 53;

  final int compression;
  final Centroids centroids;
  double min = Double.MAX_VALUE;
  double max = -Double.MAX_VALUE;
  int merged;
  int unmerged;
  long mergedWeight;
  long unmergedWeight;
  long compressions;

  TDigest(int compression) {
    this(
        compression,
        new Centroids(new double[capacity(compression)], new double[capacity(compression)]));
  }

  private TDigest(int compression, Centroids centroids) {
    this.compression = compression;
    this.centroids = centroids;
  }

  static int capacity(int compression) {
    return 6 * compression + 10;
  }

  static long weight(int compression) {
    return 128 + 2 * Heap.footprint(8L * capacity(compression));
  }

  long observations() {
    return mergedWeight + unmergedWeight;
  }

  /** How many centroids it has, with those in the buffer. */
  int size() {
    return merged + unmerged;
  }

  void add(double mean, long weight) {
    if (merged + unmerged >= centroids.means.length - 1) {
      compress();
    }
    if (merged + unmerged >= centroids.means.length - 1) {
      makeRoom();
    }
    min = Math.min(min, mean);
    max = Math.max(max, mean);
    centroids.set(merged + unmerged++, mean, (double) weight);
    unmergedWeight += weight;
  }

  /** For centroids from a file, which no rule may let merge. */
  private void makeRoom() {
    int middle = merged / 2;
    centroids.absorb(middle - 1, middle);
    System.arraycopy(centroids.means, middle + 1, centroids.means, middle, merged - middle - 1);
    System.arraycopy(centroids.weights, middle + 1, centroids.weights, middle, merged - middle - 1);
    merged--;
  }

  void addAll(TDigest other) {
    compress();
    other.compress();
    for (int i = 0; i < other.merged + other.unmerged; i++) {
      add(other.centroids.means[i], (long) other.centroids.weights[i]);
    }
  }

  /** As in Redis, a lone value stays in the buffer, where no quantile finds it. */
  void compress() {
    if (observations() > 1) {
      mergeBuffer();
    }
  }

  void mergeBuffer() {
    if (unmerged == 0) {
      return;
    }
    int count = merged + unmerged;
    double[] weights = centroids.weights;
    centroids.sort(0, count - 1, 0);
    double total = (double) observations();
    double scale = compression / (2 * Math.PI * total * StrictMath.log(total));
    int last = 0;
    double below = 0;
    for (int i = 1; i < count; i++) {
      double joined = weights[last] + weights[i];
      double from = below / total;
      double to = (below + joined) / total;
      if (joined * scale <= from * (1 - from) && joined * scale <= to * (1 - to)) {
        centroids.absorb(last, i);
      } else {
        below += weights[last];
        centroids.set(++last, centroids.means[i], weights[i]);
      }
    }
    merged = last + 1;
    mergedWeight = observations();
    unmerged = 0;
    unmergedWeight = 0;
    compressions++;
  }

  @Override
  public Map<String, @Nullable Number> facts() {
    Map<String, @Nullable Number> facts = new LinkedHashMap<>();
    facts.put("Compression", compression);
    facts.put("Capacity", capacity(compression));
    facts.put("Merged nodes", merged);
    facts.put("Unmerged nodes", unmerged);
    facts.put("Merged weight", mergedWeight);
    facts.put("Unmerged weight", unmergedWeight);
    facts.put("Observations", observations());
    facts.put("Total compressions", compressions);
    facts.put("Memory usage", 80 + 16L * capacity(compression)); // with Redis's struct
    return facts;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public long memoryUsage() {
    return weight(compression);
  }

  @Override
  public long unshared() {
    return memoryUsage();
  }

  @Override
  public TDigest copy() {
    TDigest copy = new TDigest(compression, centroids.copy());
    copy.min = min;
    copy.max = max;
    copy.merged = merged;
    copy.unmerged = unmerged;
    copy.mergedWeight = mergedWeight;
    copy.unmergedWeight = unmergedWeight;
    copy.compressions = compressions;
    return copy;
  }
}
