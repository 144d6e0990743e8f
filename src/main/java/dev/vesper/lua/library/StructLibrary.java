package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Numbers;
import dev.vesper.lua.Values;
import java.util.ArrayList;
import java.util.List;

/** The {@code struct} table. An instance walks one format, field by field. */
final class StructLibrary {
  private static final int WIDEST_INTEGER = 32;

  private final Args args;
  private final String format;
  private int at;
  private boolean bigEndian;
  private int alignment = 1;

  /** The field's letter, and its size if that is fixed. */
  private char field;

  private int size;

  private StructLibrary(Args args) {
    this.args = args;
    this.format = Values.untilZero(args.string(1));
    args.machine().spend(format.length());
  }

  static LuaTable open() {
    return new Library()
        .add("pack", args -> new StructLibrary(args).pack())
        .add("unpack", args -> new StructLibrary(args).unpack())
        .add("size", args -> new StructLibrary(args).measure())
        .table();
  }

  private Object pack() {
    StringBuilder out = new StringBuilder();
    int position = 2;
    while (nextField()) {
      out.append("\0".repeat(padding(out.length())));
      switch (field) {
        case 'x' -> out.append('\0');
        case 'f' ->
            put(out, Float.floatToRawIntBits((float) args.number(given(position++, "number"))));
        case 'd' -> put(out, Double.doubleToRawLongBits(args.number(given(position++, "number"))));
        case 'c', 's' -> {
          String text = args.string(given(position++, "string"));
          args.check(text.length() >= size, position, "string too short");
          out.append(text, 0, size == 0 ? text.length() : size).append(field == 's' ? "\0" : "");
        }
        default -> put(out, Numbers.toUnsigned(args.number(given(position++, "number"))));
      }
      args.machine().checkLength(out.length());
    }
    return args.machine().finish(out);
  }

  /** Redis's {@code pack} calls a missing value nil, where other functions say "no value". */
  private int given(int position, String type) {
    if (position > args.count()) {
      throw LuaError.badArgument(position, type + " expected, got nil");
    }
    return position;
  }

  private void put(StringBuilder out, long bits) {
    for (int i = 0; i < size; i++) {
      int place = bigEndian ? size - 1 - i : i;
      out.append((char) (place < Long.BYTES ? (bits >> (Byte.SIZE * place)) & 0xff : 0));
    }
  }

  private Object unpack() {
    String data = args.string(2);
    long position = args.whole(3, 1) - 1;
    args.check(position >= 0, 3, "offset must be 1 or greater");
    List<Object> values = new ArrayList<>();
    while (nextField()) {
      position += padding(position);
      if (field == 'c' && size == 0) {
        size = takeSize(values);
      }
      args.check(size >= 0 && size <= data.length() - position, 2, "data string too short");
      if (values.size() == Machine.MOST_VALUES) {
        throw new LuaError("stack overflow (too many results)");
      } else if (field != 'x') {
        values.add(read(data, (int) position));
      }
      position += size;
    }
    values.add(position + 1.0);
    return values.toArray();
  }

  private static int takeSize(List<Object> values) {
    Double length = values.isEmpty() ? null : Values.toNumber(values.remove(values.size() - 1));
    if (length == null) {
      throw new LuaError("format 'c0' needs a previous size");
    }
    return length.intValue();
  }

  private Object read(String data, int from) {
    if (field == 's') {
      size = data.indexOf(0, from) + 1 - from;
      if (size <= 0) {
        throw new LuaError("unfinished string in data");
      }
    }
    if (field == 's' || field == 'c') {
      args.machine().allocate(size);
      return data.substring(from, from + size - (field == 's' ? 1 : 0));
    }
    long bits = 0;
    for (int i = 0; i < size; i++) {
      bits = bits << Byte.SIZE | data.charAt(from + (bigEndian ? i : size - 1 - i));
    }
    int unused = Math.max(0, Long.SIZE - Byte.SIZE * size);
    return switch (field) {
      case 'f' -> (double) Float.intBitsToFloat((int) bits);
      case 'd' -> Double.longBitsToDouble(bits);
      case 'b', 'h', 'i', 'l' -> (double) (bits << unused >> unused);
      default -> Numbers.ofUnsigned(bits);
    };
  }

  private Object measure() {
    long total = 0;
    while (nextField()) {
      args.check(field != 's', 1, "option 's' has no fixed size");
      args.check(field != 'c' || size > 0, 1, "option 'c0' has no fixed size");
      total += (long) padding(total) + size;
    }
    return (double) total;
  }

  /** Moves to the next field, and heeds the options before it. */
  private boolean nextField() {
    while (at < format.length()) {
      field = format.charAt(at++);
      if (field == '<' || field == '>') {
        bigEndian = field == '>';
      } else if (field == '!') {
        alignment = number(Long.BYTES);
        if (Integer.bitCount(alignment) != 1) {
          throw new LuaError("alignment " + alignment + " is not a power of 2");
        }
      } else if (field != ' ') {
        size = fieldSize();
        return true;
      }
    }
    return false;
  }

  private int fieldSize() {
    return switch (field) {
      case 's' -> 0;
      case 'b', 'B', 'x' -> 1;
      case 'h', 'H' -> 2;
      case 'f' -> 4;
      case 'l', 'L', 'T', 'd' -> 8;
      case 'c' -> number(1);
      case 'i', 'I' -> {
        int bytes = number(Integer.BYTES);
        if (bytes > WIDEST_INTEGER) {
          throw new LuaError(
              "integral size " + bytes + " is larger than limit of " + WIDEST_INTEGER);
        }
        yield bytes;
      }
      default -> throw LuaError.badArgument(1, "invalid format option '" + field + "'");
    };
  }

  private int number(int otherwise) {
    int start = at;
    long value = 0;
    while (at < format.length() && format.charAt(at) >= '0' && format.charAt(at) <= '9') {
      value = value * 10 + format.charAt(at++) - '0';
      if (value > Integer.MAX_VALUE) {
        throw new LuaError("integral size overflow");
      }
    }
    return at == start ? otherwise : (int) value;
  }

  private int padding(long offset) {
    int unit = Math.min(size, alignment);
    return unit == 0 || field == 'c' ? 0 : (unit - (int) (offset & (unit - 1))) & (unit - 1);
  }
}
