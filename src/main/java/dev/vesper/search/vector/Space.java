package dev.vesper.search.vector;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.search.schema.VectorSpec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The vectors of one field: each a {@code float[]} or a {@code double[]}, of length 1 for COSINE.
 */
public record Space(VectorSpec spec) {
  /** From little-endian coordinates, of which there are as many as the field has dimensions. */
  public Object read(Bytes blob) {
    ByteBuffer buffer = ByteBuffer.wrap(blob.toArray()).order(ByteOrder.LITTLE_ENDIAN);
    if (spec.type() == VectorSpec.Type.FLOAT32) {
      float[] vector = new float[spec.dimensions()];
      buffer.asFloatBuffer().get(vector);
      return normalised(vector);
    }
    double[] vector = new double[spec.dimensions()];
    buffer.asDoubleBuffer().get(vector);
    return normalised(vector);
  }

  /** Null unless it is an array of so many numbers. */
  public @Nullable Object read(JsonNode array) {
    if (spec.type() == VectorSpec.Type.FLOAT32) {
      float[] vector = new float[spec.dimensions()];
      return array.copyTo(vector) ? normalised(vector) : null;
    }
    double[] vector = new double[spec.dimensions()];
    return array.copyTo(vector) ? normalised(vector) : null;
  }

  private float[] normalised(float[] vector) {
    if (spec.metric() == VectorSpec.Metric.COSINE) {
      double squares = 0;
      for (float x : vector) {
        squares += (double) x * x;
      }
      double length = Math.sqrt(squares);
      for (int i = 0; length > 0 && i < vector.length; i++) {
        vector[i] = (float) (vector[i] / length);
      }
    }
    return vector;
  }

  private double[] normalised(double[] vector) {
    double length = Math.sqrt(Kernels.dot(vector, vector));
    if (spec.metric() == VectorSpec.Metric.COSINE && length > 0) {
      Arrays.setAll(vector, i -> vector[i] / length);
    }
    return vector;
  }

  /** As in Redis, L2 is the square of the distance. */
  public double distance(Object a, Object b) {
    boolean euclid = spec.metric() == VectorSpec.Metric.L2;
    if (a instanceof float[] x) {
      return euclid ? Kernels.squares(x, (float[]) b) : 1 - Kernels.dot(x, (float[]) b);
    }
    double[] x = (double[]) a;
    return euclid ? Kernels.squares(x, (double[]) b) : 1 - Kernels.dot(x, (double[]) b);
  }
}
