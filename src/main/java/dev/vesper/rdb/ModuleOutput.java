package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Consumer;

/** The items of a module's value, as Redis's {@code RedisModule_Save*} functions write them. */
public final class ModuleOutput {
  private final RdbOutput out;

  ModuleOutput(RdbOutput out) {
    this.out = out;
  }

  /** Signed or not: the bits are the same. */
  public void writeInteger(long number) throws IOException {
    out.writeByte(ModuleData.UNSIGNED);
    out.writeNumber(number);
  }

  public void writeIntegers(long... numbers) throws IOException {
    for (long number : numbers) {
      writeInteger(number);
    }
  }

  public void writeFloat(float number) throws IOException {
    out.writeByte(ModuleData.FLOAT);
    out.writeInt(Float.floatToRawIntBits(number));
  }

  public void writeDouble(double number) throws IOException {
    out.writeByte(ModuleData.DOUBLE);
    out.writeLong(Double.doubleToRawLongBits(number));
  }

  public void writeString(Bytes text) throws IOException {
    out.writeByte(ModuleData.STRING);
    out.writeString(text);
  }

  /** A string that is too long to hold, from pieces that add up to this length. */
  public void writeString(long length, Consumer<Consumer<Bytes>> pieces) throws IOException {
    out.writeByte(ModuleData.STRING);
    out.writeNumber(length);
    try {
      pieces.accept(
          piece -> {
            try {
              out.writeBytes(piece);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }
}
