package dev.vesper.lua.library;

import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run of {@code cmsgpack.unpack}. */
final class MessagePackDecoder {
  private static final int DEEPEST = 2000;

  /** About what a value takes in a table, besides its text. */
  private static final int BYTES_PER_VALUE = 96;

  private final Machine machine;
  private final String input;
  private int at;
  private long made;

  MessagePackDecoder(Machine machine, String input, int offset) {
    this.machine = machine;
    this.input = input;
    this.at = offset;
  }

  int offset() {
    return at;
  }

  /** At most so many values. */
  @Nullable Object[] decode(int limit) {
    int start = at;
    List<@Nullable Object> values = new ArrayList<>();
    while (at < input.length() && values.size() < limit) {
      if (values.size() == Machine.MOST_VALUES) {
        throw tooMany();
      }
      values.add(value(0));
    }
    machine.allocate(made + at - start);
    return values.toArray();
  }

  private @Nullable Object value(int depth) {
    if (depth > DEEPEST) {
      throw tooMany();
    }
    made += BYTES_PER_VALUE;
    machine.checkMemory(made);
    int tag = (int) unsigned(1);
    if (tag < 0x80 || tag >= 0xe0) {
      return (double) (byte) tag;
    } else if (tag < 0x90) {
      return map(tag & 0xf, depth);
    } else if (tag < 0xa0) {
      return array(tag & 0xf, depth);
    } else if (tag < 0xc0) {
      return string(tag & 0x1f);
    }
    return switch (tag) {
      case 0xc0 -> null;
      case 0xc2, 0xc3 -> tag == 0xc3;
      case 0xca -> (double) Float.intBitsToFloat((int) unsigned(4));
      case 0xcb -> Double.longBitsToDouble(unsigned(8));
      case 0xcc, 0xcd, 0xce, 0xcf -> (double) unsigned(1 << (tag - 0xcc));
      case 0xd0, 0xd1, 0xd2, 0xd3 -> (double) signed(1 << (tag - 0xd0));
      case 0xd9, 0xda, 0xdb -> string(unsigned(1 << (tag - 0xd9)));
      case 0xdc, 0xdd -> array(unsigned(2 << (tag - 0xdc)), depth);
      case 0xde, 0xdf -> map(unsigned(2 << (tag - 0xde)), depth);
      default -> throw new LuaError("Bad data format in input.");
    };
  }

  private LuaTable array(long size, int depth) {
    LuaTable table = new LuaTable();
    for (int i = 0; i < size; i++) {
      table.setItem(i + 1, value(depth + 1));
    }
    return table;
  }

  private LuaTable map(long size, int depth) {
    LuaTable table = new LuaTable();
    for (int i = 0; i < size; i++) {
      table.set(value(depth + 1), value(depth + 1));
    }
    return table;
  }

  private String string(long length) {
    need(length);
    at += (int) length;
    return input.substring(at - (int) length, at);
  }

  private long unsigned(int bytes) {
    need(bytes);
    long value = 0;
    for (int i = 0; i < bytes; i++) {
      value = value << Byte.SIZE | input.charAt(at++);
    }
    return value;
  }

  private long signed(int bytes) {
    int unused = Long.SIZE - Byte.SIZE * bytes;
    return unsigned(bytes) << unused >> unused;
  }

  private void need(long bytes) {
    if (bytes > input.length() - at) {
      throw new LuaError("Missing bytes in input.");
    }
  }

  private static LuaError tooMany() {
    return new LuaError(
        "stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)");
  }
}
