package dev.vesper.script;

import dev.vesper.bytes.Bytes;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Numbers;
import dev.vesper.resp.wire.ReplyReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a command's reply, which is known to be well formed, into a Lua value. */
final class ReplyDecoder {
  /** About what a value takes in a table, besides its text. */
  private static final int BYTES_PER_VALUE = 56;

  private static final int SHORT_REPLY = 16 * 1024;

  private final Machine machine;
  private final Bytes reply;
  private final ReplyReader reader;

  ReplyDecoder(Machine machine, List<Bytes> chunks) {
    this.machine = machine;
    reply = ReplyReader.join(chunks);
    reader = new ReplyReader(reply);
  }

  boolean isError() {
    return !reply.isEmpty() && reply.at(0) == '-';
  }

  @Nullable Object decode() {
    // A guess will do for a short reply, and saves reading it twice.
    long values = reply.length() <= SHORT_REPLY ? reply.length() / 8 + 1 : countValues();
    machine.allocate(reply.length() + values * BYTES_PER_VALUE);
    return reply.isEmpty() ? null : value();
  }

  private long countValues() {
    long values = 0;
    for (ReplyReader all = new ReplyReader(reply); all.hasNext(); all.next()) {
      values++;
    }
    return values;
  }

  private @Nullable Object value() {
    int type = reader.next();
    return switch (type) {
      case ':' -> (double) reader.integer();
      case '$' -> reader.isNull() ? (Object) false : text();
      case '*', '>' -> reader.isNull() ? (Object) false : array(reader.count());
      case '+' -> RedisLibrary.tagged("ok", text());
      case '-' -> RedisLibrary.counted(text());
      case '_' -> null;
      case '#' -> reader.text().at(0) == 't';
      case ',' -> RedisLibrary.tagged("double", Numbers.parse(text()));
      case '(' -> RedisLibrary.tagged("big_number", text());
      case '=' -> verbatim(text());
      case '%' -> RedisLibrary.tagged("map", entries(reader.count(), true));
      case '~' -> RedisLibrary.tagged("set", entries(reader.count(), false));
      case '|' -> {
        entries(reader.count(), true);
        yield value();
      }
      default -> throw new IllegalStateException("No reply begins with byte " + type);
    };
  }

  private String text() {
    return reader.text().toString();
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
