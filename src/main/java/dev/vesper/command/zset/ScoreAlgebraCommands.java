package dev.vesper.command.zset;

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
import dev.vesper.command.common.Destination;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.memory.Meter;
import dev.vesper.type.zset.ScoreSink;
import dev.vesper.type.zset.SortedSetBuilder;
import dev.vesper.type.zset.SortedSetValue;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Unions, intersections and differences of sorted sets. Scores are combined from the smallest input
 * to the largest, and in the order given among equals, so a sum rounds the same way everywhere.
 */
final class ScoreAlgebraCommands {
  private static final String KEYS = " numkeys key [key ...]";
  private static final String WEIGHTS =
      " [WEIGHTS weight [weight ...]] [AGGREGATE <SUM | MIN | MAX | COUNT>]";

  private enum Operation {
    UNION,
    INTERSECTION,
    DIFFERENCE
  }

  private enum Output {
    REPLY,
    STORE,
    COUNT
  }

  private enum Aggregate {
    SUM,
    MIN,
    MAX,
    /** The sum of the weights of the inputs that have a member. */
    COUNT;

    static Aggregate parse(Bytes word) {
      for (Aggregate aggregate : values()) {
        if (word.is(aggregate.name().toLowerCase(Locale.ROOT))) {
          return aggregate;
        }
      }
      throw CommandException.syntax();
    }

    double weigh(double score, double weight) {
      return this == COUNT ? weight : score * weight;
    }

    double combine(double total, double score) {
      return switch (this) {
        case SUM, COUNT -> zeroIfNaN(total + score);
        case MIN -> score < total ? score : total;
        case MAX -> score > total ? score : total;
      };
    }
  }

  private final Meter meter;
  private final Operation operation;
  private final List<Operand> operands = new ArrayList<>();
  private Aggregate aggregate = Aggregate.SUM;
  private boolean withScores;
  private long limit;

  private ScoreAlgebraCommands(Call call, Operation operation, Output output) {
    this.operation = operation;
    this.meter = new Allowance(call);
    int position = output == Output.STORE ? 2 : 1;
    long keyCount = call.integer(position);
    if (keyCount < 1) {
      throw error("at least 1 input key is needed for '" + call.command().name() + "' command");
    } else if (keyCount > call.size() - position - 1) {
      throw CommandException.syntax();
    }
    int end = position + 1 + (int) keyCount;
    call.args(position + 1, end).forEach(key -> operands.add(Operand.read(call, key)));
    parse(Options.of(call, end), output);
    if (operation != Operation.DIFFERENCE) {
      operands.sort(Comparator.comparingInt(Operand::size));
    }
  }

  static void register(CommandTable.Family family) {
    add(family, "zunion", Operation.UNION, WEIGHTS);
    add(family, "zinter", Operation.INTERSECTION, WEIGHTS);
    add(family, "zdiff", Operation.DIFFERENCE, "");
    family
        .add("zintercard" + KEYS + " [LIMIT limit]", -3, READONLY)
        .keys(new KeySpec.Counted(1, READS))
        .runs(
            call ->
                new ScoreAlgebraCommands(call, Operation.INTERSECTION, Output.COUNT).count(call),
            "Returns the size of the intersection of sorted sets.");
  }

  private static void add(
      CommandTable.Family family, String name, Operation operation, String options) {
    KeyEvent stored = KeyEvent.of(SortedSetValue.TYPE, name + "store");
    String result = " the " + operation.name().toLowerCase(Locale.ROOT) + " of sorted sets.";
    family
        .add(name + KEYS + options + " [WITHSCORES]", -3, READONLY)
        .keys(new KeySpec.Counted(1, READS))
        .runs(
            call -> new ScoreAlgebraCommands(call, operation, Output.REPLY).reply(call),
            "Returns" + result);
    family
        .add(name + "store destination" + KEYS + options, -4, WRITE, DENYOOM)
        .key(1, OVERWRITES)
        .keys(new KeySpec.Counted(2, READS))
        .runs(
            call -> new ScoreAlgebraCommands(call, operation, Output.STORE).store(call, stored),
            "Stores" + result);
  }

  private void parse(Options options, Output output) {
    boolean weighted = operation != Operation.DIFFERENCE && output != Output.COUNT;
    while (options.hasNext()) {
      if (weighted && options.take("weights", operands.size())) {
        operands.replaceAll(
            operand ->
                new Operand(
                    operand.elements(),
                    Arguments.decimal(options.next(), "weight value is not a float")));
      } else if (weighted && options.take("aggregate", 1)) {
        aggregate = Aggregate.parse(options.next());
      } else if (output == Output.REPLY && options.take("withscores")) {
        withScores = true;
      } else if (output == Output.COUNT && options.take("limit", 1)) {
        limit = Arguments.integer(options.next(), 0, Long.MAX_VALUE, "LIMIT can't be negative");
      } else {
        throw CommandException.syntax();
      }
    }
  }

  private void reply(Call call) {
    SortedSetBuilder result = compute();
    result.visit(ScoreReply.begin(call.reply(), result.size(), withScores));
  }

  private void store(Call call, KeyEvent event) {
    SortedSetValue set = compute().build(call.limits());
    int size = set.size();
    if (aggregate == Aggregate.COUNT) { // Valkey and Redis 7.4 must be able to follow.
      call.reserve(call.sinkCount() * (set.memoryUsage() + 2L * size * Allowance.ITEM_BYTES));
      Destination.emitScores(call, call.key(), set);
    }
    Destination.store(call, call.key(), set, event);
    call.reply().integer(size);
  }

  private void count(Call call) {
    long[] found = {0};
    operands
        .get(0)
        .forEachWhile(
            element ->
                Double.isNaN(common(element.member(), element.score())) || ++found[0] != limit);
    call.reply().integer(found[0]);
  }

  private SortedSetBuilder compute() {
    SortedSetBuilder result = new SortedSetBuilder(meter);
    switch (operation) {
      case UNION -> unite(result);
      case INTERSECTION -> intersect(result);
      case DIFFERENCE -> subtract(result);
    }
    return result;
  }

  private void unite(SortedSetBuilder result) {
    ScoreSink merged = result.merging(operands.get(operands.size() - 1).size(), aggregate::combine);
    for (Operand operand : operands) {
      double weight = operand.weight();
      operand.visit(
          (array, offset, length, score) ->
              merged.accept(array, offset, length, zeroIfNaN(aggregate.weigh(score, weight))));
    }
  }

  private void intersect(SortedSetBuilder result) {
    operands
        .get(0)
        .visit(
            (array, offset, length, score) -> {
              double total = common(new Bytes(array, offset, length), score);
              if (!Double.isNaN(total)) {
                result.accept(array, offset, length, total);
              }
            });
  }

  /** The combined score of a member of the first input, or NaN if another lacks it. */
  private double common(Bytes member, double firstScore) {
    double total = zeroIfNaN(aggregate.weigh(firstScore, operands.get(0).weight()));
    for (int i = 1; i < operands.size(); i++) {
      Operand other = operands.get(i);
      double score = other.score(member);
      if (Double.isNaN(score)) {
        return score;
      }
      total = aggregate.combine(total, aggregate.weigh(score, other.weight()));
    }
    return total;
  }

  /** Walking the smaller side of each pair keeps the cost within the total size of the inputs. */
  private void subtract(SortedSetBuilder result) {
    Operand first = operands.get(0);
    List<Operand> searched = new ArrayList<>();
    Set<Bytes> excluded = new HashSet<>();
    for (Operand other : operands.subList(1, operands.size())) {
      if (operands.size() > 2 && other.size() < first.size() / 2) {
        meter.require((long) other.size() * Allowance.ITEM_BYTES);
        other.forEachWhile(
            element -> {
              excluded.add(element.member());
              return true;
            });
      } else {
        searched.add(other);
      }
    }
    first.visit(
        (array, offset, length, score) -> {
          Bytes member = new Bytes(array, offset, length);
          if (isInNone(searched, member) && (excluded.isEmpty() || !excluded.contains(member))) {
            result.accept(array, offset, length, score);
          }
        });
  }

  private static boolean isInNone(List<Operand> inputs, Bytes member) {
    for (int i = 0; i < inputs.size(); i++) {
      if (!Double.isNaN(inputs.get(i).score(member))) {
        return false;
      }
    }
    return true;
  }

  private static double zeroIfNaN(double score) {
    return Double.isNaN(score) ? 0 : score;
  }
}
