package dev.vesper.sketch.tdigest;

/**
 * What a digest says of its values. Half of a centroid's weight lies on each side of its mean, and
 * is spread evenly up to the next, but a centroid of one value is exact.
 */
final class Distribution {
  private final double[] means;
  private final double[] weights;
  private final TDigest digest;
  private int last;
  private final double total;
  private final double min;
  private final double max;

  Distribution(TDigest digest) {
    this.digest = digest;
    means = digest.centroids.means;
    weights = digest.centroids.weights;
    total = (double) digest.observations();
    min = digest.min;
    max = digest.max;
  }

  /** Only an answer that needs the centroids merges the buffer, which later answers depend on. */
  private void merge() {
    digest.compress();
    last = digest.merged - 1;
  }

  double quantile(double fraction) {
    merge();
    if (last <= 0) {
      return last < 0 ? Double.NaN : means[0];
    }
    double rank = fraction * total;
    if (rank < 1) {
      return min;
    } else if (weights[0] > 1 && rank < weights[0] / 2) {
      return min + (rank - 1) / (weights[0] / 2 - 1) * (means[0] - min);
    } else if (rank > total - 1) {
      return max;
    } else if (weights[last] > 2 && total - rank <= weights[last] / 2) {
      return max - (total - rank - 1) / (weights[last] / 2 - 1) * (max - means[last]);
    }
    double below = weights[0] / 2;
    for (int i = 0; i < last; i++) {
      double gap = (weights[i] + weights[i + 1]) / 2;
      if (below + gap > rank) {
        return between(i, rank - below, below + gap - rank);
      }
      below += gap;
    }
    return max;
  }

  /** The value at these distances, in ranks, from a centroid and from the next. */
  private double between(int left, double fromLeft, double fromRight) {
    if (weights[left] == 1 && fromLeft < 0.5) {
      return means[left];
    } else if (weights[left + 1] == 1 && fromRight <= 0.5) {
      return means[left + 1];
    }
    double a = fromRight - exact(left + 1);
    double b = fromLeft - exact(left);
    double value = (means[left] * a + means[left + 1] * b) / (a + b);
    return Math.max(means[left], Math.min(value, means[left + 1]));
  }

  /** The weight that a centroid does not spread to either side. */
  private double exact(int index) {
    return weights[index] == 1 ? 0.5 : 0;
  }

  /** The share of the values below this one, and half of those equal to it. */
  double cumulative(double value) {
    merge();
    if (last < 0) {
      return Double.NaN;
    } else if (value < min || value > max) {
      return value < min ? 0 : 1;
    } else if (last == 0) {
      return 0.5;
    } else if (value < means[0]) {
      return tail(value - min, means[0] - min, weights[0]);
    } else if (value > means[last]) {
      return 1 - tail(max - value, max - means[last], weights[last]);
    }
    double below = 0;
    for (int i = 0; i < last; i++) {
      if (means[i] == value) {
        double equal = 0;
        for (int j = i; j <= last && means[j] == value; j++) {
          equal += weights[j];
        }
        return (below + equal / 2) / total;
      } else if (value < means[i + 1]) {
        double spread = (weights[i] + weights[i + 1]) / 2 - exact(i) - exact(i + 1);
        double base = below + weights[i] / 2 + exact(i);
        return (base + spread * (value - means[i]) / (means[i + 1] - means[i])) / total;
      }
      below += weights[i];
    }
    return 1 - 0.5 / total;
  }

  private double tail(double distance, double width, double weight) {
    return (distance == 0 ? 0.5 : 1 + distance / width * (weight / 2 - 1)) / total;
  }

  /** From the lowest or from the highest: -1 before the first, and -2 if there are no values. */
  long rank(double value, boolean isReversed) {
    if (total == 0) {
      return -2;
    } else if (value < min || value > max) {
      return (value < min) == isReversed ? (long) total : -1;
    }
    double below = total == 1 ? 0.5 : cumulative(value) * total;
    return isReversed ? (long) total - Math.round(below) : (long) Math.ceil(below - 0.5);
  }

  double valueAt(long rank, boolean isReversed) {
    if (total == 0) {
      return Double.NaN;
    } else if (rank == 0) {
      return isReversed ? max : min;
    } else if (rank >= (long) total) {
      return isReversed ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    return quantile((isReversed ? total - (double) rank - 1 : (double) rank) / total);
  }

  double trimmedMean(double low, double high) {
    merge();
    if (last <= 0) {
      return quantile(0);
    }
    double from = Math.floor(total * low);
    double to = Math.ceil(total * high);
    double below = 0;
    double sum = 0;
    double counted = 0;
    for (int i = 0; i <= last && below < to; i++) {
      double part =
          Math.min(to - below, weights[i] - Math.min(Math.max(0, from - below), weights[i]));
      sum += means[i] * part;
      counted += part;
      below += weights[i];
    }
    return sum / counted;
  }
}
