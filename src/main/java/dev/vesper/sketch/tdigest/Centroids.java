package dev.vesper.sketch.tdigest;

/** Means with their weights, in arrays of a fixed length. */
final class Centroids {
  /** No digest of the usual compression gets so deep. */
  private static final int MOST_DEPTH = 640;

  final double[] means;
  final double[] weights;

  Centroids(double[] means, double[] weights) {
    this.means = means;
    this.weights = weights;
  }

  Centroids copy() {
    return new Centroids(means.clone(), weights.clone());
  }

  void set(int index, double mean, double weight) {
    means[index] = mean;
    weights[index] = weight;
  }

  /** Adds one centroid's weight to another's. */
  void absorb(int into, int from) {
    double before = weights[into];
    weights[into] += weights[from];
    double mean = means[into] + (means[from] - means[into]) * weights[from] / weights[into];
    if (!Double.isFinite(mean)) {
      mean = means[into] * (before / weights[into]) + means[from] * (weights[from] / weights[into]);
    }
    means[into] = Math.max(means[into], Math.min(means[from], mean));
  }

  /**
   * Quicksort about the middle element. The order in which it leaves equal means decides which are
   * merged, and this is Redis's. It is quadratic in them, so past a depth a heapsort takes over.
   */
  void sort(int first, int last, int depth) {
    if (last - first == 1 && means[first] > means[last]) {
      swap(first, last);
    } else if (last - first > 1 && depth > MOST_DEPTH) {
      heapSort(first, last - first + 1);
    } else if (last - first > 1) {
      swap(first + (last - first) / 2, last);
      int split = first;
      for (int i = first; i < last; i++) {
        if (means[i] < means[last]) {
          swap(split++, i);
        }
      }
      swap(split, last);
      sort(first, split - 1, depth + 1);
      sort(split + 1, last, depth + 1);
    }
  }

  private void heapSort(int first, int count) {
    for (int i = count / 2 - 1; i >= 0; i--) {
      sink(first, i, count);
    }
    for (int end = count - 1; end > 0; end--) {
      swap(first, first + end);
      sink(first, 0, end);
    }
  }

  private void sink(int first, int at, int count) {
    for (int child = 2 * at + 1; child < count; child = 2 * at + 1) {
      child += child + 1 < count && means[first + child + 1] > means[first + child] ? 1 : 0;
      if (means[first + child] <= means[first + at]) {
        return;
      }
      swap(first + at, first + child);
      at = child;
    }
  }

  private void swap(int a, int b) {
    double mean = means[a];
    double weight = weights[a];
    set(a, means[b], weights[b]);
    set(b, mean, weight);
  }
}
