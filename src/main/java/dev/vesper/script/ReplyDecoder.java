package dev.vesper.script;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Numbers;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a command's reply, which is known to be well formed, into a Lua value. */
final class ReplyDecoder {
  /** About what a value takes in a table, besides its text. */
  private static final int BYTES_PER_VALUE = 56;

  private final Bytes reply;
  private int at;

  ReplyDecoder(List<Bytes> chunks) {
    reply = chunks.size() == 1 ? chunks.get(0) : join(chunks);
  }

  private static Bytes join(List<Bytes> chunks) {
    byte[] whole = new byte[chunks.stream().mapToInt(Bytes::length).reduce(0, Math::addExact)];
    int filled = 0;
    for (Bytes chunk : chunks) {
      filled = chunk.copyTo(whole, filled);
    }
    return Bytes.wrap(whole);
  }

  boolean isError() {
    return !reply.isEmpty() && reply.at(0) == '-';
  }

  @Nullable Object decode(Machine machine) {
    machine.allocate(reply.length() + countValues() * BYTES_PER_VALUE);
    return reply.isEmpty() ? null : value();
  }

  private long countValues() {
    long values = 0;
    for (int start = 0; start < reply.length(); values++) {
      int end = reply.indexOf('\r', start);
      boolean hasText =
          (reply.at(start) == '$' || reply.at(start) == '=') && reply.at(start + 1) != '-';
      start = end + 2 + (hasText ? count(reply.slice(start + 1, end)) + 2 : 0);
    }
    return values;
  }

  private @Nullable Object value() {
    int type = reply.at(at);
    int end = reply.indexOf('\r', at);
    Bytes line = reply.slice(at + 1, end);
    at = end + 2;
    return switch (type) {
      case ':' -> (double) Integers.parse(line);
      case '$' -> line.at(0) == '-' ? (Object) false : text(line);
      case '*', '>' -> line.at(0) == '-' ? (Object) false : array(count(line));
      case '+' -> RedisLibrary.tagged("ok", line.toString());
      case '-' -> RedisLibrary.counted(line.toString());
      case '_' -> null;
      case '#' -> line.at(0) == 't';
      case ',' -> RedisLibrary.tagged("double", Numbers.parse(line.toString()));
      case '(' -> RedisLibrary.tagged("big_number", line.toString());
      case '=' -> verbatim(text(line));
      case '%' -> RedisLibrary.tagged("map", entries(count(line), true));
      case '~' -> RedisLibrary.tagged("set", entries(count(line), false));
      case '|' -> {
        entries(count(line), true);
        yield value();
      }
      default -> throw new IllegalStateException("No reply begins with byte " + type);
    };
  }

  private static int count(Bytes line) {
    return (int) Integers.parse(line);
  }

  private String text(Bytes length) {
    int start = at;
    at += count(length) + 2;
    return reply.slice(start, at - 2).toString();
  }

  private LuaTable array(int count) {
    @Nullable Object[] items = new Object[count];
    for (int i = 0; i < count; i++) {
      items[i] = value();
    }
    return LuaTable.of(items);
  }

  private LuaTable entries(int count, boolean withValues) {
    LuaTable table = new LuaTable(0, count);
    for (int i = 0; i < count; i++) {
      table.set(value(), withValues ? value() : (Object) true);
    }
    return table;
  }

  private static LuaTable verbatim(String content) {
    LuaTable parts = RedisLibrary.tagged("string", content.substring(4));
    parts.set("format", content.substring(0, 3));
    return RedisLibrary.tagged("verbatim_string", parts);
  }
}
