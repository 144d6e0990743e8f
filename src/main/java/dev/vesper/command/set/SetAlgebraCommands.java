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
import dev.vesper.command.common.Destination;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.command.spec.Tip;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import dev.vesper.type.set.SetValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Unions, intersections and differences of sets. */
final class SetAlgebraCommands {
  /** Gives each member of a result, perhaps more than once. */
  private interface Operation {
    void apply(List<SetValue> sets, Meter meter, Consumer<Bytes> result);
  }

  private SetAlgebraCommands() {}

  static void register(CommandTable.Family family) {
    add(
        family,
        "sunion",
        "union",
        (sets, meter, result) -> sets.forEach(set -> set.forEach(result)));
    add(family, "sinter", "intersection", (sets, meter, result) -> intersect(sets, 0, result));
    add(family, "sdiff", "difference", SetAlgebraCommands::subtract);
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
            call -> MemberCommands.reply(call, compute(call, 1, operation)),
            "Returns the " + noun + " of sets.");
    family
        .add(name + "store destination key [key ...]", -3, WRITE, DENYOOM)
        .key(1, OVERWRITES)
        .keys(2, -1, READS)
        .runs(
            call -> store(call, compute(call, 2, operation), stored),
            "Stores the " + noun + " of sets.");
  }

  private static List<SetValue> read(Call call, List<Bytes> keys) {
    List<SetValue> sets = new ArrayList<>();
    keys.forEach(key -> sets.add(MemberCommands.read(call, key)));
    return sets;
  }

  private static SetValue compute(Call call, int firstKey, Operation operation) {
    SetValue result = new SetValue();
    Meter meter = new Allowance(call);
    operation.apply(
        read(call, call.argsFrom(firstKey)),
        meter,
        member -> {
          long bytes = Heap.footprint(member.length()) + Allowance.ITEM_BYTES / 2;
          meter.require(bytes);
          if (!result.add(member, call.limits())) {
            meter.release(bytes);
          }
        });
    return result;
  }

  private static void store(Call call, SetValue result, KeyEvent event) {
    call.reply().integer(result.size());
    Destination.store(call, call.key(), result, event);
  }

  /** Stops at the limit, unless that is zero, and returns how many members it found. */
  private static long intersect(List<SetValue> sets, long limit, Consumer<Bytes> result) {
    sets.sort(Comparator.comparingInt(SetValue::size));
    List<SetValue> others = sets.subList(1, sets.size());
    long found = 0;
    for (Bytes member : sets.get(0)) {
      if (others.stream().allMatch(set -> set.contains(member))) {
        result.accept(member);
        if (++found == limit) {
          break;
        }
      }
    }
    return found;
  }

  private static void subtract(List<SetValue> sets, Meter meter, Consumer<Bytes> result) {
    SetValue first = sets.get(0);
    // Walking the smaller side of each pair keeps the cost within the total size of the sets.
    Set<Bytes> excluded = new HashSet<>();
    List<SetValue> larger = new ArrayList<>();
    for (SetValue other : sets.subList(1, sets.size())) {
      if (other.size() < first.size()) {
        meter.require((long) other.size() * Allowance.ITEM_BYTES);
        other.forEach(excluded::add);
      } else {
        larger.add(other);
      }
    }
    for (Bytes member : first) {
      if (!excluded.contains(member) && larger.stream().noneMatch(set -> set.contains(member))) {
        result.accept(member);
      }
    }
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
    call.reply().integer(intersect(read(call, call.args(2, end)), limit, member -> {}));
  }
}
