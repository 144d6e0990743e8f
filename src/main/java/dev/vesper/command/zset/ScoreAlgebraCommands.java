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
import dev.vesper.type.zset.ScoredMember;
import dev.vesper.type.zset.SortedSetValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Unions, intersections and differences of sorted sets. Scores are combined from the smallest input
 * to the largest, and in the order given among equals, so a sum rounds the same way everywhere.
 */
final class ScoreAlgebraCommands {
  private static final String KEYS = " numkeys key [key ...]";
  private static final String WEIGHTS =
      " [WEIGHTS weight [weight ...]] [AGGREGATE <SUM | MIN | MAX>]";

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
    MAX;

    static Aggregate parse(Bytes word) {
      for (Aggregate aggregate : values()) {
        if (word.is(aggregate.name().toLowerCase(Locale.ROOT))) {
          return aggregate;
        }
      }
      throw CommandException.syntax();
    }

    double combine(double total, double score) {
      return switch (this) {
        case SUM -> zeroIfNaN(total + score);
        case MIN -> score < total ? score : total;
        case MAX -> score > total ? score : total;
      };
    }
  }

  /** About what an element takes in the map of scores, and in the sorted list. */
  private static final int ITEM_BYTES = Allowance.ITEM_BYTES * 3 / 2;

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
    List<ScoredMember> result = sortedResult();
    SortedSetCommands.reply(call.reply(), result, result.size(), withScores);
  }

  private void store(Call call, KeyEvent event) {
    List<ScoredMember> result = sortedResult();
    SortedSetValue set = new SortedSetValue();
    set.expect(result.size(), call.limits());
    result.forEach(element -> SortedSetCommands.put(call, meter, set, element));
    Destination.store(call, call.key(), set, event);
    call.reply().integer(result.size());
  }

  private void count(Call call) {
    call.reply().integer(intersection().size());
  }

  private List<ScoredMember> sortedResult() {
    Map<Bytes, Double> scores =
        switch (operation) {
          case UNION -> union();
          case INTERSECTION -> intersection();
          case DIFFERENCE -> difference();
        };
    List<ScoredMember> result = new ArrayList<>(scores.size());
    scores.forEach((member, score) -> result.add(new ScoredMember(member, score)));
    Collections.sort(result);
    return result;
  }

  private Map<Bytes, Double> union() {
    Map<Bytes, Double> scores = new HashMap<>();
    for (Operand operand : operands) {
      operand.forEach(
          element -> {
            int before = scores.size();
            scores.merge(
                element.member(),
                zeroIfNaN(element.score() * operand.weight()),
                aggregate::combine);
            meter.require(scores.size() > before ? ITEM_BYTES : 0);
          });
    }
    return scores;
  }

  private Map<Bytes, Double> intersection() {
    Map<Bytes, Double> scores = new HashMap<>();
    Operand smallest = operands.get(0);
    smallest.forEachWhile(
        element -> {
          double total = zeroIfNaN(element.score() * smallest.weight());
          for (Operand other : operands.subList(1, operands.size())) {
            double score = other.score(element.member());
            if (Double.isNaN(score)) {
              return true;
            }
            total = aggregate.combine(total, score * other.weight());
          }
          meter.require(ITEM_BYTES);
          scores.put(element.member(), total);
          return scores.size() != limit;
        });
    return scores;
  }

  private Map<Bytes, Double> difference() {
    Map<Bytes, Double> scores = new HashMap<>();
    meter.require((long) operands.get(0).size() * ITEM_BYTES);
    operands.get(0).forEach(element -> scores.put(element.member(), element.score()));
    for (Operand other : operands.subList(1, operands.size())) {
      if (other.size() < scores.size()) {
        other.forEach(element -> scores.remove(element.member()));
      } else {
        scores.keySet().removeIf(member -> !Double.isNaN(other.score(member)));
      }
    }
    return scores;
  }

  private static double zeroIfNaN(double score) {
    return Double.isNaN(score) ? 0 : score;
  }
}
