package dev.vesper.script;

import dev.vesper.bytes.Bytes;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Numbers;
import dev.vesper.lua.Values;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import org.jspecify.annotations.Nullable;

/** Writes what a script has returned as its command's reply. No metamethod is consulted. */
final class ReplyEncoder {
  /** Which also ends a table that contains itself. */
  private static final int DEEPEST = 1000;

  private final Run run;
  private final ScriptHost host;
  private final RespWriter reply;
  private boolean failed;

  ReplyEncoder(Run run, ScriptHost host) {
    this.host = host;
    this.run = run;
    this.reply = run.call.reply();
  }

  void write(@Nullable Object value) {
    write(value, 0);
  }

  /** An error, of which the value tells whether it has been counted. */
  void error(String text, @Nullable Object value) {
    reply.error(trimLineBreaks(text));
    if (!(value instanceof LuaTable table && Values.isTrue(table.get(RedisLibrary.COUNTED)))) {
      host.countError(ErrorReply.parse(text));
    }
    if (!failed) {
      failed = true;
      host.countFailure(run.call.command());
    }
  }

  static String trimLineBreaks(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && "\r\n".indexOf(text.charAt(start)) >= 0) {
      start++;
    }
    while (end > start && "\r\n".indexOf(text.charAt(end - 1)) >= 0) {
      end--;
    }
    return text.substring(start, end);
  }

  private void write(@Nullable Object value, int depth) {
    if (value instanceof Double number) {
      reply.integer(Numbers.toLong(number));
    } else if (value instanceof String text) {
      reply.bulk(text);
    } else if (value instanceof Boolean flag && run.resp3) {
      reply.bool(flag);
    } else if (value instanceof Boolean flag && flag) {
      reply.integer(1);
    } else if (!(value instanceof LuaTable table)) {
      reply.nullBulk();
    } else if (depth == DEEPEST) {
      error("ERR reached lua stack limit", null);
    } else {
      table(table, depth + 1);
    }
  }

  private void table(LuaTable table, int depth) {
    if (table.get("err") instanceof String text) {
      error(Values.untilZero(text), table);
    } else if (table.get("ok") instanceof String text) {
      reply.status(Values.untilZero(text));
    } else if (table.get("double") instanceof Double number) {
      reply.decimal(number);
    } else if (table.get("big_number") instanceof String digits) {
      reply.bigNumber(digits.replace('\r', ' ').replace('\n', ' '));
    } else if (table.get("verbatim_string") instanceof LuaTable parts
        && parts.get("format") instanceof String format
        && parts.get("string") instanceof String text) {
      reply.verbatim((Values.untilZero(format) + "   ").substring(0, 3), Bytes.of(text));
    } else if (table.get("map") instanceof LuaTable map) {
      reply.map(size(map));
      for (int at = map.next(0); at >= 0; at = map.next(at + 1)) {
        write(map.keyAt(at), depth);
        write(map.valueAt(at), depth);
      }
    } else if (table.get("set") instanceof LuaTable set) {
      reply.set(size(set));
      for (int at = set.next(0); at >= 0; at = set.next(at + 1)) {
        write(set.keyAt(at), depth);
      }
    } else {
      array(table, depth);
    }
  }

  /** The items up to the first nil. */
  private void array(LuaTable table, int depth) {
    int count = 0;
    while (table.item(count + 1) != null) {
      count++;
    }
    reply.array(count);
    for (int i = 1; i <= count; i++) {
      write(table.item(i), depth);
    }
  }

  private static int size(LuaTable table) {
    int size = 0;
    for (int at = table.next(0); at >= 0; at = table.next(at + 1)) {
      size++;
    }
    return size;
  }
}
