package dev.vesper.lua.library;

import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Numbers;
import org.jspecify.annotations.Nullable;

/** One run of {@code cmsgpack.pack}. */
final class MessagePackEncoder {
  /** A table nested deeper is written as nil, which also ends cycles. */
  private static final int DEEPEST = 16;

  private final Machine machine;
  private final StringBuilder out = new StringBuilder(128);

  MessagePackEncoder(Machine machine) {
    this.machine = machine;
  }

  String encode(@Nullable Object[] values) {
    for (Object value : values) {
      value(value, 0);
    }
    return machine.finish(out);
  }

  private void value(@Nullable Object value, int depth) {
    machine.spend(1);
    machine.checkLength(out.length());
    if (value instanceof String text) {
      string(text);
    } else if (value instanceof Double number) {
      number(number);
    } else if (value instanceof Boolean flag) {
      put(flag ? 0xc3 : 0xc2, 0, 0);
    } else if (value instanceof LuaTable table && depth < DEEPEST) {
      table(table, depth + 1);
    } else {
      put(0xc0, 0, 0);
    }
  }

  private void string(String text) {
    if (text.length() >= 32 && text.length() <= 0xff) {
      put(0xd9, text.length(), 1);
    } else {
      header(text.length(), 32, 0xa0, 0xda);
    }
    out.append(text);
  }

  private void number(double value) {
    long whole = Numbers.toLong(value);
    if ((double) whole == value) {
      integer(whole);
    } else if ((float) value == value) {
      put(0xca, Float.floatToRawIntBits((float) value), 4);
    } else {
      put(0xcb, Double.doubleToRawLongBits(value), 8);
    }
  }

  private void integer(long value) {
    if (value >= -32 && value <= 127) {
      put((int) value & 0xff, 0, 0);
      return;
    }
    int bits = Long.SIZE - Long.numberOfLeadingZeros(value < 0 ? ~value << 1 : value);
    int power = 0;
    while (Byte.SIZE << power < bits) {
      power++;
    }
    put((value < 0 ? 0xd0 : 0xcc) + power, value, 1 << power);
  }

  private void table(LuaTable table, int depth) {
    int count = 0;
    double largest = 0;
    for (int at = table.next(0); at >= 0; at = table.next(at + 1)) {
      count++;
      largest =
          table.keyAt(at) instanceof Double key && key >= 1 && key == Math.floor(key)
              ? Math.max(largest, key)
              : Double.POSITIVE_INFINITY;
    }
    if (largest == count) {
      header(count, 16, 0x90, 0xdc);
      for (int i = 1; i <= count; i++) {
        value(table.item(i), depth);
      }
      return;
    }
    header(count, 16, 0x80, 0xde);
    for (int at = table.next(0); at >= 0; at = table.next(at + 1)) {
      value(table.keyAt(at), depth);
      value(table.valueAt(at), depth);
    }
  }

  /** A size inside the tag, in 16 bits after the wide tag, or in 32 after the tag that follows. */
  private void header(int size, int shortLimit, int shortTag, int wideTag) {
    if (size < shortLimit) {
      put(shortTag | size, 0, 0);
    } else if (size <= 0xffff) {
      put(wideTag, size, 2);
    } else {
      put(wideTag + 1, size, 4);
    }
  }

  private void put(int tag, long payload, int bytes) {
    out.append((char) tag);
    for (int i = bytes - 1; i >= 0; i--) {
      out.append((char) ((payload >> (Byte.SIZE * i)) & 0xff));
    }
  }
}
