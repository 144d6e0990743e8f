package dev.vesper.lua.library;

import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Numbers;
import dev.vesper.lua.Values;
import dev.vesper.lua.library.JsonLibrary.Option;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** One run of {@code cjson.encode}. */
final class JsonEncoder {
  private static final String ESCAPED = "\"\\/\b\f\n\r\t";
  private static final String ESCAPES = "\"\\/bfnrt";

  private final Machine machine;
  private final JsonLibrary settings;
  private final StringBuilder out = new StringBuilder(128);

  JsonEncoder(Machine machine, JsonLibrary settings) {
    this.machine = machine;
    this.settings = settings;
  }

  String encode(@Nullable Object value) {
    value(value, 1);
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
      out.append(flag.booleanValue());
    } else if (value instanceof LuaTable table) {
      table(table, depth);
    } else if (value == null || value.equals(settings.nothing())) {
      out.append("null");
    } else {
      throw refusal(value, "type not supported");
    }
  }

  private void string(String text) {
    int plain = 0;
    while (plain < text.length() && isPlain(text.charAt(plain))) {
      plain++;
    }
    out.append('"');
    if (plain == text.length()) {
      out.append(text);
    } else {
      escape(text);
    }
    out.append('"');
  }

  private static boolean isPlain(char c) {
    return c >= ' ' && c != '"' && c != '\\' && c != '/' && c != 127;
  }

  private void escape(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (isPlain(c)) {
        out.append(c);
        continue;
      }
      int known = ESCAPED.indexOf(c);
      out.append('\\');
      if (known >= 0) {
        out.append(ESCAPES.charAt(known));
      } else {
        out.append('u').append(HexFormat.of().toHexDigits(c));
      }
      machine.checkLength(out.length());
    }
  }

  private void number(double value) {
    int precision = settings.get(Option.PRECISION);
    if (Double.isFinite(value) || settings.get(Option.ENCODE_INVALID) == 1) {
      Numbers.append(out, Double.isNaN(value) ? Double.NaN : value, precision);
    } else if (settings.get(Option.ENCODE_INVALID) == 2) {
      out.append("null");
    } else {
      throw refusal(value, "must not be NaN or Inf");
    }
  }

  private void table(LuaTable table, int depth) {
    if (depth > Math.min(JsonLibrary.DEEPEST, settings.get(Option.ENCODE_DEPTH))) {
      throw new LuaError("Cannot serialise, excessive nesting (" + depth + ")");
    }
    int length = arrayLength(table);
    if (length > 0) {
      for (int i = 0; i < length; i++) {
        out.append(i == 0 ? '[' : ',');
        value(table.item(i + 1), depth + 1);
      }
      out.append(']');
      return;
    }
    LuaTable metatable = table.metatable();
    if (length == 0
        && table.next(0) < 0
        && metatable != null
        && Boolean.TRUE.equals(metatable.get(JsonLibrary.ARRAY_MARK))) {
      out.append('[');
      out.append(']');
      return;
    }
    out.append('{');
    int first = table.next(0);
    for (int at = first; at >= 0; at = table.next(at + 1)) {
      if (at != first) {
        out.append(',');
      }
      key(table.keyAt(at));
      value(table.valueAt(at), depth + 1);
    }
    out.append('}');
  }

  private void key(Object key) {
    if (key instanceof String text) {
      string(text);
    } else if (key instanceof Double number) {
      out.append('"');
      number(number);
      out.append('"');
    } else {
      throw refusal(key, "table key must be a number or string");
    }
    out.append(':');
  }

  /** Zero if the table is to be an object. */
  private int arrayLength(LuaTable table) {
    double largest = 0;
    long count = 0;
    for (int at = table.next(0); at >= 0; at = table.next(at + 1)) {
      if (!(table.keyAt(at) instanceof Double key) || key < 1 || key != Math.floor(key)) {
        return 0;
      }
      largest = Math.max(largest, key);
      count++;
    }
    int ratio = settings.get(Option.SPARSE_RATIO);
    if (ratio > 0
        && largest > (double) count * ratio
        && largest > settings.get(Option.SPARSE_SAFE)) {
      if (settings.get(Option.SPARSE_CONVERT) == 0) {
        throw refusal(table, "excessively sparse array");
      }
      return 0;
    }
    machine.checkLength((long) largest);
    return (int) largest;
  }

  private static LuaError refusal(Object value, String reason) {
    return new LuaError("Cannot serialise " + Values.typeOf(value) + ": " + reason);
  }
}
