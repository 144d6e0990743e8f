package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import java.io.IOException;

/** The items of a module's value, as Redis's {@code RedisModule_Load*} functions give them. */
public final class ModuleInput {
  private static final String WRONG_ITEM = "a module's value has an item of the wrong kind";

  private final RdbInput in;

  ModuleInput(RdbInput in) {
    this.in = in;
  }

  /** Signed or not: the bits are the same. */
  public long readInteger() throws IOException {
    int tag = in.readByte();
    in.check(tag == ModuleData.UNSIGNED || tag == ModuleData.SIGNED, WRONG_ITEM);
    return in.readNumber();
  }

  public float readFloat() throws IOException {
    in.check(in.readByte() == ModuleData.FLOAT, WRONG_ITEM);
    return Float.intBitsToFloat(in.readInt());
  }

  public double readDouble() throws IOException {
    in.check(in.readByte() == ModuleData.DOUBLE, WRONG_ITEM);
    return Double.longBitsToDouble(in.readLong());
  }

  /** It points into the input, so the value copies it. The budget is asked for that copy. */
  public Bytes readString() throws IOException {
    in.check(in.readByte() == ModuleData.STRING, WRONG_ITEM);
    return in.readElement();
  }

  /** Where a value asks for memory beyond that of its strings. */
  public Meter meter() {
    return in.meter();
  }
}
