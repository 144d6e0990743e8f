package dev.vesper.search.vector;

/** The inner loops of distances. Four sums at once keep the processor's adders busy. */
final class Kernels {
  private static final boolean WIDE =
      ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent() && Simd.LANES >= 4;

  private Kernels() {}

  static float dot(float[] a, float[] b) {
    int i = WIDE ? a.length & -Simd.LANES : 0;
    float s0 = i > 0 ? Simd.dot(a, b, i) : 0;
    float s1 = 0;
    float s2 = 0;
    float s3 = 0;
    for (int end = a.length & -4; i < end; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < a.length; i++) {
      s0 += a[i] * b[i];
    }
    return s0 + s1 + s2 + s3;
  }

  static float squares(float[] a, float[] b) {
    int i = WIDE ? a.length & -Simd.LANES : 0;
    float s0 = i > 0 ? Simd.squares(a, b, i) : 0;
    float s1 = 0;
    float s2 = 0;
    float s3 = 0;
    for (int end = a.length & -4; i < end; i += 4) {
      s0 += square(a[i] - b[i]);
      s1 += square(a[i + 1] - b[i + 1]);
      s2 += square(a[i + 2] - b[i + 2]);
      s3 += square(a[i + 3] - b[i + 3]);
    }
    for (; i < a.length; i++) {
      s0 += square(a[i] - b[i]);
    }
    return s0 + s1 + s2 + s3;
  }

  private static float square(float x) {
    return x * x;
  }

  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  static double squares(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
  }
}
