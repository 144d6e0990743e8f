package dev.vesper.sketch.tdigest;

import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.sketch.SketchType;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import java.io.IOException;
import java.util.List;

/** Digests in files, which hold only merged centroids. */
final class TDigestType extends SketchType<TDigest> {
  private static final String UNSOUND = "a t-digest's sizes or centroids disagree";

  TDigestType() {
    super(TDigest.TYPE, 0);
  }

  @Override
  protected TDigest readItems(ModuleInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    double stated = in.readDouble();
    int compression = (int) stated;
    MalformedValueException.check(
        compression == stated && compression >= 1 && compression <= TDigest.MOST_COMPRESSION,
        UNSOUND);
    double min = in.readDouble();
    double max = in.readDouble();
    int capacity = TDigest.capacity(compression);
    MalformedValueException.check(in.readInteger() == capacity, UNSOUND);
    in.meter().require(TDigest.weight(compression));
    TDigest digest = new TDigest(compression);
    digest.merged = (int) readInRange(in, 0, capacity - 1);
    MalformedValueException.check(in.readInteger() == 0, UNSOUND);
    digest.compressions = in.readInteger();
    double total = in.readDouble();
    boolean sound = in.readDouble() == 0 && total <= TDigest.MOST_WEIGHT;
    double[] means = digest.centroids.means;
    for (int i = 0; i < digest.merged; i++) {
      means[i] = in.readDouble();
      sound &= Double.isFinite(means[i]);
    }
    for (int i = 0; i < digest.merged; i++) {
      double weight = in.readDouble();
      digest.centroids.weights[i] = weight;
      digest.mergedWeight += (long) weight;
      sound &=
          weight >= 1
              && weight <= total
              && weight == Math.rint(weight)
              && digest.mergedWeight <= (long) total;
    }
    if (digest.merged > 0) {
      digest.min = min;
      digest.max = max;
      sound &= Double.isFinite(min) && Double.isFinite(max) && min <= max;
    }
    MalformedValueException.check(sound && (double) digest.mergedWeight == total, UNSOUND);
    return digest;
  }

  @Override
  protected void writeItems(TDigest value, ModuleOutput out) throws IOException {
    // Like a query, DUMP merges the buffer. Another thread has a copy that shares nothing.
    TDigest digest = value.observations() == 1 ? value.copy() : value;
    digest.mergeBuffer();
    out.writeDouble(digest.compression);
    out.writeDouble(digest.min);
    out.writeDouble(digest.max);
    out.writeIntegers(TDigest.capacity(digest.compression), digest.merged, 0, digest.compressions);
    out.writeDouble((double) digest.mergedWeight);
    out.writeDouble(0);
    for (double[] column : List.of(digest.centroids.means, digest.centroids.weights)) {
      for (int i = 0; i < digest.merged; i++) {
        out.writeDouble(column[i]);
      }
    }
  }

  @Override
  public long elements(TDigest digest) {
    return digest.observations();
  }
}
