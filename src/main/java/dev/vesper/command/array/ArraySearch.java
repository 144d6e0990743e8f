package dev.vesper.command.array;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.array.ArrayValue;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;

/** Commands that list the elements in a range, all or those that match. */
final class ArraySearch {
  private static final int MOST_PREDICATES = 250;

  /** So many steps for each byte are free, so that no array is too large for an ordinary search. */
  private static final int FREE_STEPS = 512;

  private static final long MOST_FURTHER_STEPS = 1 << 30;

  private ArraySearch() {}

  static void register(CommandTable.Family family) {
    family
        .add("arscan key start end [LIMIT limit]", -4, READONLY)
        .key(1, READS)
        .runs(ArraySearch::scan, "Returns the elements in a range, with their indexes.");
    family
        .add(
            "argrep key start end <EXACT string | MATCH string | GLOB pattern | RE pattern> [predicate value ...] [AND | OR] [LIMIT limit] [WITHVALUES] [NOCASE]",
            -6,
            READONLY)
        .key(1, READS)
        .runs(ArraySearch::grep, "Returns the indexes of the elements that match.");
  }

  private static void scan(Call call) {
    long first = Indexes.parse(call.arg(2));
    long last = Indexes.parse(call.arg(3));
    if (call.size() != 4 && call.size() != 6) {
      throw CommandException.arity(call.command());
    }
    Options options = Options.of(call, 4);
    long limit = options.take("limit") ? limit(options) : Long.MAX_VALUE;
    options.expectEnd();
    reply(call, ArrayCommands.read(call).range(first, last), value -> true, limit, true);
  }

  private static long limit(Options options) {
    long limit = options.nextInteger();
    if (limit <= 0) {
      throw error("LIMIT must be positive");
    }
    return limit;
  }

  /** {@link ArrayValue#NONE} stands for the highest index in use. */
  private static long bound(Bytes word) {
    return word.is("-") ? 0 : word.is("+") ? ArrayValue.NONE : Indexes.parse(word);
  }

  private static void grep(Call call) {
    long first = bound(call.arg(2));
    long last = bound(call.arg(3));
    List<TextTest> tests = new ArrayList<>();
    boolean all = false;
    boolean withValues = false;
    boolean ignoreCase = false;
    long limit = Long.MAX_VALUE;
    for (Options options = Options.of(call, 4); options.hasNext(); ) {
      if (options.take("and")) {
        all = true;
      } else if (options.take("or")) {
        all = false;
      } else if (options.take("withvalues")) {
        withValues = true;
      } else if (options.take("nocase")) {
        ignoreCase = true;
      } else if (options.take("limit", 1)) {
        limit = limit(options);
      } else {
        tests.add(TextTest.take(options));
        if (tests.size() > MOST_PREDICATES) {
          throw error("too many predicates, maximum is " + MOST_PREDICATES);
        }
      }
    }
    if (tests.isEmpty()) {
      throw CommandException.syntax();
    }
    Meter meter = new Allowance(call);
    Predicate<Bytes> wanted = value -> true;
    long steps = 0;
    for (int i = 0; i < tests.size(); i++) {
      TextTest.Compiled compiled = tests.get(i).compile(ignoreCase, meter);
      Predicate<Bytes> test = compiled.test();
      steps += compiled.steps();
      wanted = i == 0 ? test : all ? wanted.and(test) : wanted.or(test);
    }
    ArrayValue array = ArrayCommands.read(call);
    long end = array.isVoid() ? 0 : array.length() - 1;
    reply(
        call,
        array.range(first == ArrayValue.NONE ? end : first, last == ArrayValue.NONE ? end : last),
        steps <= FREE_STEPS ? wanted : upTo(MOST_FURTHER_STEPS / (steps - FREE_STEPS), wanted),
        limit,
        withValues);
  }

  /** Counts a text before it is tested, since a match cannot be cut short. */
  private static Predicate<Bytes> upTo(long bytes, Predicate<Bytes> test) {
    long[] left = {bytes};
    return text -> {
      left[0] -= text.length() + 1L;
      if (left[0] < 0) {
        throw error("too much work for one ARGREP, use a shorter range or simpler predicates");
      }
      return test.test(text);
    };
  }

  private static void reply(
      Call call,
      Iterable<ArrayValue.Element> range,
      Predicate<Bytes> wanted,
      long limit,
      boolean withValues) {
    Meter meter = new Allowance(call);
    List<ArrayValue.Element> found = new ArrayList<>();
    for (Iterator<ArrayValue.Element> rest = range.iterator();
        found.size() < limit && rest.hasNext(); ) {
      ArrayValue.Element element = rest.next();
      if (wanted.test(element.value())) {
        meter.require(Allowance.ITEM_BYTES);
        found.add(element);
      }
    }
    RespWriter reply = call.reply();
    reply.array(found.size());
    for (ArrayValue.Element element : found) {
      if (withValues) {
        reply.array(2);
      }
      Indexes.reply(reply, element.index());
      if (withValues) {
        reply.bulk(element.value());
      }
    }
  }
}
