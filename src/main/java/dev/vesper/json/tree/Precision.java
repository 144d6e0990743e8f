package dev.vesper.json.tree;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.vesper.memory.Meter;

/** The floating-point formats of JSON.SET's FPHA and of CBOR's typed arrays. */
public enum Precision {
  FP16(11, -14, 65504),
  BF16(8, -126, 0x1.fep127),
  FP32(24, -126, Float.MAX_VALUE),
  FP64(53, -1022, Double.MAX_VALUE);

  private final int bits;
  private final int leastExponent;
  private final double largest;

  Precision(int bits, int leastExponent, double largest) {
    this.bits = bits;
    this.leastExponent = leastExponent;
    this.largest = largest;
  }

  /** The nearest number of this format, in the fewest digits that a float needs for it. */
  double round(double value) {
    if (this == FP64) {
      return value;
    }
    double unit = Math.scalb(1.0, Math.max(Math.getExponent(value), leastExponent) - bits + 1);
    double rounded = Math.rint(value / unit) * unit;
    if (!(Math.abs(rounded) <= largest)) {
      throw new JsonException("value out of range for " + this);
    }
    return Double.parseDouble(NumberOutput.toString((float) rounded, true));
  }

  /** The value with each array that has only numbers, and not only integers, rounded. */
  public JsonNode apply(JsonNode node, Meter meter) {
    JsonBuilder out = new JsonBuilder((int) node.length(), meter);
    copy(node, false, out);
    return out.build();
  }

  private void copy(JsonNode node, boolean isRounded, JsonBuilder out) {
    JsonKind kind = node.kind();
    if (kind.isContainer()) {
      boolean isVector =
          kind == JsonKind.ARRAY
              && node.forEach((index, key, child) -> child.kind().isNumeric())
              && !node.forEach((index, key, child) -> child.kind() == JsonKind.INTEGER);
      out.begin(kind == JsonKind.OBJECT);
      node.forEach(
          (index, key, child) -> {
            if (kind == JsonKind.OBJECT) {
              out.key(key);
            }
            copy(child, isVector, out);
            return true;
          });
      out.end(node.size());
    } else if (isRounded || kind == JsonKind.NUMBER) {
      out.number(isRounded ? round(node.doubleValue()) : node.doubleValue());
    } else if (kind == JsonKind.STRING) {
      out.string(node.text());
    } else if (node.isLong()) {
      out.integer(node.longValue());
    } else if (kind == JsonKind.INTEGER) {
      out.unsigned(node.longValue());
    } else {
      out.constant(((Packed) node).tag());
    }
  }
}
