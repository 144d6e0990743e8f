package dev.vesper.command.set;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.common.Bulks;
import dev.vesper.command.common.Destination;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.command.spec.Tip;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.set.SetAlgebra;
import dev.vesper.type.set.SetValue;
import java.util.ArrayList;
import java.util.List;

/** Unions, intersections and differences of sets. */
final class SetAlgebraCommands {
  private interface Operation {
    void apply(SetAlgebra algebra, List<SetValue> sets);
  }

  private SetAlgebraCommands() {}

  static void register(CommandTable.Family family) {
    add(family, "sunion", "union", SetAlgebra::unite);
    add(family, "sinter", "intersection", SetAlgebra::intersect);
    add(family, "sdiff", "difference", SetAlgebra::subtract);
    family
        .add("sintercard numkeys key [key ...] [LIMIT limit]", -3, READONLY)
        .keys(new KeySpec.Counted(1, READS))
        .runs(
            SetAlgebraCommands::intersectionSize, "Returns the size of the intersection of sets.");
  }

  private static void add(
      CommandTable.Family family, String name, String noun, Operation operation) {
    KeyEvent stored = KeyEvent.of(SetValue.TYPE, name + "store");
    family
        .add(name + " key [key ...]", -2, READONLY)
        .tips(Tip.UNORDERED)
        .keys(1, -1, READS)
        .runs(
            call -> reply(call, compute(call, 1, operation)), "Returns the " + noun + " of sets.");
    family
        .add(name + "store destination key [key ...]", -3, WRITE, DENYOOM)
        .key(1, OVERWRITES)
        .keys(2, -1, READS)
        .runs(
            call -> store(call, compute(call, 2, operation).toSet(), stored),
            "Stores the " + noun + " of sets.");
  }

  private static List<SetValue> read(Call call, List<Bytes> keys) {
    List<SetValue> sets = new ArrayList<>();
    keys.forEach(key -> sets.add(MemberCommands.read(call, key)));
    return sets;
  }

  private static SetAlgebra compute(Call call, int firstKey, Operation operation) {
    SetAlgebra algebra = new SetAlgebra(call.limits(), new Allowance(call));
    operation.apply(algebra, read(call, call.argsFrom(firstKey)));
    return algebra;
  }

  private static void reply(Call call, SetAlgebra result) {
    call.reply().set(result.size());
    result.visit(new Bulks(call.reply()));
  }

  private static void store(Call call, SetValue result, KeyEvent event) {
    call.reply().integer(result.size());
    Destination.store(call, call.key(), result, event);
  }

  private static void intersectionSize(Call call) {
    long keyCount =
        Arguments.integer(call.arg(1), 1, Long.MAX_VALUE, "numkeys should be greater than 0");
    if (keyCount > call.size() - 2) {
      throw error("Number of keys can't be greater than number of args");
    }
    int end = 2 + (int) keyCount;
    long limit = 0;
    Options options = Options.of(call, end);
    while (options.take("limit", 1)) {
      limit = Arguments.integer(options.next(), 0, Long.MAX_VALUE, "LIMIT can't be negative");
    }
    options.expectEnd();
    SetAlgebra algebra = new SetAlgebra(call.limits(), new Allowance(call));
    call.reply().integer(algebra.countCommon(read(call, call.args(2, end)), limit));
  }
}
