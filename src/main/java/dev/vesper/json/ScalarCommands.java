package dev.vesper.json;

import dev.vesper.command.CommandException;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.JsonPrinter;
import dev.vesper.memory.Heap;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/** The commands that change numbers, strings and booleans. */
final class ScalarCommands {
  private ScalarCommands() {}

  static void increment(JsonCall json) {
    calculate(json, Math::addExact, Double::sum);
  }

  static void multiply(JsonCall json) {
    calculate(json, Math::multiplyExact, (a, b) -> a * b);
  }

  static void raise(JsonCall json) {
    // Strict, so that a replica on another JVM gets the same digits.
    calculate(json, ScalarCommands::power, StrictMath::pow);
  }

  private static long power(long base, long exponent) {
    if (exponent < 0) {
      throw new ArithmeticException();
    }
    long result = 1;
    // Any base but 0, 1 and -1 has overflowed by then.
    for (long i = Math.min(exponent, 64 + (exponent & 1)); i > 0; i--) {
      result = Math.multiplyExact(result, base);
    }
    return result;
  }

  private static void calculate(
      JsonCall json, LongBinaryOperator exact, DoubleBinaryOperator rounded) {
    JsonPath path = json.path(2);
    Draft draft = json.edit();
    JsonNode operand = json.value(3);
    List<@Nullable JsonNode> results =
        Updates.apply(
            draft,
            path,
            JsonKind::isNumeric,
            (match, number) -> {
              JsonNode result = result(number, operand, exact, rounded);
              draft.update(match, result);
              return result;
            });
    if (json.reply.isResp3()) {
      json.reply.array(results.size());
      results.forEach(
          result -> ReplyFormat.scalar(json.reply, result == null ? JsonNode.ofNull() : result));
    } else if (path.isLegacy()) {
      json.replyText(Updates.<JsonNode>last(results, path, "does not contains a number"));
    } else {
      JsonPrinter out = new JsonPrinter(JsonPrinter.Style.COMPACT, json.meter);
      out.begin('[');
      results.forEach(result -> out.item().value(result == null ? JsonNode.ofNull() : result));
      out.end(']');
      json.reply.bulk(out.text());
    }
    draft.commit();
  }

  private static JsonNode result(
      JsonNode a, JsonNode b, LongBinaryOperator exact, DoubleBinaryOperator rounded) {
    if (!b.kind().isNumeric()) {
      throw JsonCall.fault("bad input number");
    } else if (a.isLong() && b.isLong()) {
      try {
        return JsonNode.of(exact.applyAsLong(a.longValue(), b.longValue()));
      } catch (ArithmeticException e) {
        throw CommandException.error("numeric overflow");
      }
    }
    double result = rounded.applyAsDouble(a.doubleValue(), b.doubleValue());
    if (!Double.isFinite(result)) {
      throw JsonCall.fault("result is not a number");
    }
    return JsonNode.of(result);
  }

  static void append(JsonCall json) {
    boolean hasPath = json.call.size() > 3;
    JsonPath path = hasPath ? json.path(2) : JsonPath.LEGACY_ROOT;
    Draft draft = json.edit();
    int position = hasPath ? 3 : 2;
    // As in Redis, the value is looked at only if a string matches.
    JsonNode[] parsed = new JsonNode[1];
    List<@Nullable Long> lengths =
        Updates.apply(
            draft,
            path,
            kind -> kind == JsonKind.STRING,
            (match, string) -> {
              JsonNode tail = parsed[0] == null ? json.value(position) : parsed[0];
              parsed[0] = tail;
              if (tail.kind() != JsonKind.STRING) {
                throw JsonCall.wrongKind(
                    JsonKind.STRING,
                    json.arg(position)
                        .slice(0, Math.min(JsonCall.LONGEST_ERROR, json.arg(position).length()))
                        .toUtf8());
              }
              long length = string.length() + tail.length();
              json.effort.spend(length / 16);
              json.meter.require(Heap.footprint(length));
              JsonNode longer = JsonNode.string(string.text(), tail.text());
              draft.displace(string);
              draft.update(match, longer);
              return (long) longer.text().length();
            });
    Updates.replyCounts(json, lengths, path, "not a string");
    draft.commit();
  }

  static void toggle(JsonCall json) {
    JsonPath path = json.path(2);
    Draft draft = json.edit();
    List<@Nullable Long> results =
        Updates.apply(
            draft,
            path,
            kind -> kind == JsonKind.BOOLEAN,
            (match, flag) -> {
              draft.update(match, JsonNode.of(!flag.isTrue()));
              return flag.isTrue() ? 0L : 1L;
            });
    if (path.isLegacy()) {
      json.reply.bulk(Boolean.toString(Updates.<Long>last(results, path, "not a bool") == 1));
    } else {
      Updates.replyCounts(json, results, path, "not a bool");
    }
    draft.commit();
  }
}
