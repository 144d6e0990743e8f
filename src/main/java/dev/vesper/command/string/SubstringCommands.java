package dev.vesper.command.string;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.INSERTS;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.IndexRange;
import dev.vesper.command.common.StringLimit;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.string.StringValue;

/** Commands on a part of a string. */
final class SubstringCommands {
  private static final KeyEvent APPENDED = KeyEvent.of(StringValue.TYPE, "append");
  private static final KeyEvent RANGE_SET = KeyEvent.of(StringValue.TYPE, "setrange");

  private SubstringCommands() {}

  static void register(CommandTable.Family family) {
    family
        .add("strlen key", 2, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(call -> call.reply().integer(read(call).length()), "Returns a string's length.");
    family
        .add("append key value", 3, WRITE, DENYOOM, FAST)
        .key(1, INSERTS)
        .runs(SubstringCommands::append, "Adds to the end of a string.");
    family
        .add("getrange key start end", 4, READONLY)
        .key(1, READS)
        .runs(SubstringCommands::getRange, "Returns a part of a string.");
    family
        .add("substr key start end", 4, READONLY)
        .key(1, READS)
        .runs(SubstringCommands::getRange, "The old name of GETRANGE.");
    family
        .add("setrange key offset value", 4, WRITE, DENYOOM)
        .key(1, UPDATES)
        .runs(SubstringCommands::setRange, "Overwrites a part of a string.");
  }

  private static Bytes read(Call call) {
    StringValue value = call.db().read(call.key(), StringValue.class);
    return value == null ? Bytes.EMPTY : value.bytes();
  }

  private static void append(Call call) {
    StringValue value = call.db().write(call.key(), StringValue.class, StringValue::empty);
    write(call, value, value.length(), call.arg(2), APPENDED);
  }

  private static void getRange(Call call) {
    long start = call.integer(2);
    long end = call.integer(3);
    Bytes value = read(call);
    IndexRange range = IndexRange.inString(start, end, value.length());
    call.reply().bulk(value.slice((int) range.from(), (int) range.to()));
  }

  private static void setRange(Call call) {
    long offset = call.integer(2);
    if (offset < 0) {
      throw error("offset is out of range");
    }
    StringValue value = call.db().write(call.key(), StringValue.class, StringValue::empty);
    if (call.arg(3).isEmpty()) {
      call.reply().integer(value.length());
    } else {
      write(call, value, offset, call.arg(3), RANGE_SET);
    }
  }

  private static void write(Call call, StringValue value, long offset, Bytes part, KeyEvent event) {
    if (offset > StringLimit.of(call) - part.length()) {
      throw error("string exceeds maximum allowed size (proto-max-bulk-len)");
    }
    call.reserve(value.growth((int) offset + part.length()));
    value.write((int) offset, part);
    call.db().changed(call.key(), value, event);
    call.reply().integer(value.length());
  }
}
