package dev.vesper.command.string;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LongDouble;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.common.Arithmetic;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.string.StringValue;

/** Commands that treat a string as a number. */
final class CounterCommands {
  static final KeyEvent INCREMENTED = KeyEvent.of(StringValue.TYPE, "incrby");
  static final KeyEvent INCREMENTED_BY_FLOAT = KeyEvent.of(StringValue.TYPE, "incrbyfloat");

  private CounterCommands() {}

  static void register(CommandTable.Family family) {
    counter(family, "incr key", 2).runs(call -> add(call, 1), "Adds one to an integer.");
    counter(family, "decr key", 2).runs(call -> add(call, -1), "Takes one from an integer.");
    counter(family, "incrby key increment", 3)
        .runs(call -> add(call, call.integer(2)), "Adds to an integer.");
    counter(family, "decrby key decrement", 3)
        .runs(CounterCommands::decrBy, "Takes from an integer.");
    counter(family, "incrbyfloat key increment", 3)
        .runs(CounterCommands::incrByFloat, "Adds to a number that may have a fraction.");
  }

  private static Command.Builder counter(
      CommandTable.Family family, String declaration, int arity) {
    return family.add(declaration, arity, WRITE, DENYOOM, FAST).key(1, READS_AND_UPDATES);
  }

  private static void decrBy(Call call) {
    long decrement = call.integer(2);
    if (decrement == Long.MIN_VALUE) {
      throw error("decrement would overflow");
    }
    add(call, -decrement);
  }

  private static void add(Call call, long increment) {
    StringValue old = call.db().write(call.key(), StringValue.class);
    long sum = Arithmetic.add(old == null ? 0 : Arguments.integer(old.bytes()), increment);
    call.db().changed(call.key(), StringValue.of(Bytes.of(sum)), INCREMENTED);
    call.reply().integer(sum);
  }

  private static void incrByFloat(Call call) {
    StringValue old = call.db().write(call.key(), StringValue.class);
    LongDouble before =
        old == null ? LongDouble.ZERO : Arguments.longDouble(old.bytes(), Arguments.NOT_A_FLOAT);
    Bytes sum = Arithmetic.add(before, Arguments.longDouble(call.arg(2), Arguments.NOT_A_FLOAT));
    call.db().changed(call.key(), StringValue.of(sum), INCREMENTED_BY_FLOAT);
    // Another machine may round differently, so the effect is the result.
    call.effect(Bytes.of("SET"), call.key(), sum, Bytes.of("KEEPTTL"));
    call.reply().bulk(sum);
  }
}
