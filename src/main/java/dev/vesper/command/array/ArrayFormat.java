package dev.vesper.command.array;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.rdb.Format;
import dev.vesper.rdb.RdbInput;
import dev.vesper.rdb.RdbOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.array.ArrayValue;
import java.io.IOException;
import java.util.Set;

/**
 * An array's stored form.
 *
 * <pre>
 * count  (0 | 1 last-inserted)  (index  tag  value) ...
 * </pre>
 */
final class ArrayFormat implements ValueFormat<ArrayValue> {
  private static final int STRING = 0;
  private static final int INTEGER = 1;
  private static final int DOUBLE = 2;
  private static final int SHORT_STRING = 3;

  @Override
  public Set<Integer> codes() {
    return Set.of(Format.ARRAY);
  }

  @Override
  public boolean reads(int code, int version) {
    return Format.level(version) >= Format.ARRAY_VERSION;
  }

  @Override
  public ArrayValue read(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException {
    ArrayValue array = new ArrayValue();
    long count = in.readCount();
    long hasCursor = in.readCount();
    in.check(hasCursor <= 1, "an array has an invalid mark for its cursor");
    array.setLastInserted(hasCursor == 1 ? in.readNumber() : ArrayValue.NONE);
    for (; count > 0; count--) {
      long index = in.readNumber();
      in.check(index != ArrayValue.NONE, "an array has an invalid index");
      in.check(array.set(index, readValue(in)), "an array has a duplicate index");
    }
    return array;
  }

  private static Bytes readValue(RdbInput in) throws IOException {
    return switch ((int) Math.min(in.readCount(), Byte.MAX_VALUE)) {
      case STRING, SHORT_STRING -> in.readElement();
      case INTEGER -> Bytes.of(in.readLong());
      case DOUBLE -> {
        double number = Double.longBitsToDouble(in.readLong());
        in.check(Double.isFinite(number), "an array has a number that is not finite");
        String text = Doubles.format(number).toString();
        yield Bytes.of(text.contains(".") || text.contains("e") ? text : text + ".0");
      }
      default -> throw in.fault("an array's element has an unknown tag");
    };
  }

  @Override
  public int code(ArrayValue array, int version) {
    return Format.ARRAY;
  }

  @Override
  public void write(int code, ArrayValue array, RdbOutput out) throws IOException {
    out.writeNumber(array.count());
    out.writeNumber(array.lastInserted() == ArrayValue.NONE ? 0 : 1);
    if (array.lastInserted() != ArrayValue.NONE) {
      out.writeNumber(array.lastInserted());
    }
    for (ArrayValue.Element element : array.all()) {
      out.writeNumber(element.index());
      out.writeNumber(STRING);
      out.writeString(element.value());
    }
  }

  @Override
  public int minimumVersion(ArrayValue array) {
    return Format.ARRAY_VERSION;
  }

  @Override
  public Loss loss() {
    return new Loss("arrays", "the array");
  }

  @Override
  public ArrayValue downgraded(ArrayValue array, int version) {
    return new ArrayValue();
  }
}
