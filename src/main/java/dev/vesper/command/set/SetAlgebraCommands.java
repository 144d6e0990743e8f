package dev.vesper.command.set;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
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
import dev.vesper.type.string.HyperLogLog;
import dev.vesper.type.string.Registers;
import java.util.ArrayList;
import java.util.List;

/** Unions, intersections and differences of sets. */
final class SetAlgebraCommands {
  private interface Operation {
    void apply(SetAlgebra algebra, List<SetValue> sets);
  }

  /** A limit of 0 is none. */
  private interface Count {
    long apply(SetAlgebra algebra, List<SetValue> sets, long limit);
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
            call -> count(call, false, SetAlgebra::countCommon),
            "Returns the size of the intersection of sets.");
    family
        .add("sunioncard numkeys key [key ...] [APPROX] [LIMIT limit]", -3, READONLY)
        .keys(new KeySpec.Counted(1, READS))
        .runs(
            call -> count(call, true, SetAlgebra::countUnited),
            "Returns the size of the union of sets.");
    family
        .add("sdiffcard numkeys key [key ...] [LIMIT limit]", -3, READONLY)
        .keys(new KeySpec.Counted(1, READS))
        .runs(
            call -> count(call, false, SetAlgebra::countRemaining),
            "Returns the size of the difference of sets.");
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

  private static void count(Call call, boolean mayEstimate, Count count) {
    long keyCount =
        Arguments.integer(call.arg(1), 1, Long.MAX_VALUE, "numkeys should be greater than 0");
    if (keyCount > call.size() - 2) {
      throw error("Number of keys can't be greater than number of args");
    }
    int end = 2 + (int) keyCount;
    long limit = 0;
    boolean estimates = false;
    for (Options options = Options.of(call, end); options.hasNext(); ) {
      if (options.take("limit", 1)) {
        limit = Arguments.integer(options.next(), 0, Long.MAX_VALUE, "LIMIT can't be negative");
      } else if (mayEstimate && options.take("approx")) {
        estimates = true;
      } else {
        throw CommandException.syntax();
      }
    }
    List<SetValue> sets = read(call, call.args(2, end));
    call.reply()
        .integer(
            estimates
                ? estimate(sets, limit == 0 ? Long.MAX_VALUE : limit)
                : count.apply(new SetAlgebra(call.limits(), new Allowance(call)), sets, limit));
  }

  /** In constant memory, by a HyperLogLog. */
  private static long estimate(List<SetValue> sets, long limit) {
    Registers registers = new Registers();
    long added = 0;
    for (SetValue set : sets) {
      for (Bytes member : set) {
        HyperLogLog.add(member, registers);
        if (++added >= limit
            && added % HyperLogLog.REGISTERS == 0
            && registers.estimate() >= limit) {
          return limit;
        }
      }
    }
    return Math.min(limit, registers.estimate());
  }
}
