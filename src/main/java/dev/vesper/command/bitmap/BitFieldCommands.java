package dev.vesper.command.bitmap;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.VARIES;

import dev.vesper.bytes.Bits;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.command.spec.KeyFinder;
import dev.vesper.type.string.StringValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** BITFIELD: integers of any width at any bit of a string. */
final class BitFieldCommands {
  private enum Action {
    GET,
    SET,
    INCRBY
  }

  private enum Overflow {
    WRAP,
    SAT,
    FAIL
  }

  private record Field(boolean signed, int width, long offset) {
    long max() {
      return (1L << (signed ? width - 1 : width)) - 1;
    }

    long min() {
      return signed ? -max() - 1 : 0;
    }

    long wrap(long value) {
      int spare = Long.SIZE - width;
      return signed ? value << spare >> spare : value << spare >>> spare;
    }

    long read(Bytes bytes) {
      return wrap(Bits.get(bytes, offset, width));
    }
  }

  private record Step(Action action, Field field, long operand, Overflow overflow) {
    /** The field's next value, or null if it does not fit and must not be made to. */
    @Nullable Long result(long old) {
      long base = action == Action.SET ? 0 : old;
      long sum = base + operand;
      boolean carried = ((base ^ sum) & (operand ^ sum)) < 0;
      if (!carried && sum >= field.min() && sum <= field.max()) {
        return sum;
      }
      // SET takes a negative number for an unsigned field as a huge one.
      boolean tooHigh = operand > 0 || (action == Action.SET && !field.signed());
      return switch (overflow) {
        case WRAP -> field.wrap(sum);
        case SAT -> tooHigh ? field.max() : field.min();
        case FAIL -> null;
      };
    }
  }

  private BitFieldCommands() {}

  static void register(CommandTable.Family family) {
    family
        .add(
            "bitfield key [GET type offset | SET type offset value | INCRBY type offset increment | OVERFLOW <WRAP | SAT | FAIL> ...]",
            -2,
            WRITE,
            DENYOOM)
        .key(1, VARIES)
        .keysFoundBy(BitFieldCommands::findKeys)
        .runs(call -> run(call, true), "Reads and changes integers inside a string.");
    family
        .add("bitfield_ro key [GET type offset ...]", -2, READONLY, FAST)
        .key(1, READS)
        .runs(call -> run(call, false), "Reads integers inside a string.");
  }

  private static List<Step> parse(Call call) {
    List<Step> steps = new ArrayList<>();
    Overflow overflow = Overflow.WRAP;
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      if (options.take("get", 2)) {
        steps.add(new Step(Action.GET, field(call, options), 0, overflow));
      } else if (options.take("set", 3)) {
        steps.add(new Step(Action.SET, field(call, options), options.nextInteger(), overflow));
      } else if (options.take("incrby", 3)) {
        steps.add(new Step(Action.INCRBY, field(call, options), options.nextInteger(), overflow));
      } else if (options.take("overflow", 1)) {
        overflow = overflow(options.next());
      } else {
        throw CommandException.syntax();
      }
    }
    return steps;
  }

  private static Overflow overflow(Bytes word) {
    for (Overflow overflow : Overflow.values()) {
      if (word.is(overflow.name().toLowerCase(Locale.ROOT))) {
        return overflow;
      }
    }
    throw error("Invalid OVERFLOW type specified");
  }

  private static Field field(Call call, Options options) {
    Bytes type = options.next();
    boolean signed = startsWith(type, 'i');
    long width = signed || startsWith(type, 'u') ? Integers.parse(type.slice(1, type.length())) : 0;
    if (width < 1 || width > (signed ? Long.SIZE : Long.SIZE - 1)) {
      throw error(
          "Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.");
    }
    Bytes word = options.next();
    long offset =
        startsWith(word, '#')
            ? BitmapCommands.offset(call, word.slice(1, word.length()), (int) width)
            : BitmapCommands.offset(call, word, 1);
    return new Field(signed, (int) width, offset);
  }

  private static boolean startsWith(Bytes word, char first) {
    return !word.isEmpty() && word.at(0) == first;
  }

  private static void run(Call call, boolean mayWrite) {
    Allowance.reserveItems(call, call.size() / 3);
    List<Step> steps = parse(call);
    long end = 0;
    for (Step step : steps) {
      if (step.action() != Action.GET) {
        end = Math.max(end, step.field().offset() + step.field().width());
      }
    }
    @Nullable Long[] results = new Long[steps.size()];
    if (end == 0) {
      apply(steps, BitmapCommands.read(call, call.key()), results);
    } else if (!mayWrite) {
      throw error("BITFIELD_RO only supports the GET subcommand");
    } else {
      StringValue value = call.db().write(call.key(), StringValue.class, StringValue::empty);
      int length = (int) ((end + 7) / Byte.SIZE);
      boolean grows = length > value.length();
      call.reserve(value.growth(length));
      if (apply(steps, value.writable(length), results) || grows) {
        call.db().changed(call.key(), value, BitmapCommands.BIT_SET);
      }
    }
    // Last, since a reply that was refused between two steps would leave half a change unreported.
    call.reply().array(results.length);
    for (Long result : results) {
      if (result == null) {
        call.reply().nullBulk();
      } else {
        call.reply().integer(result);
      }
    }
  }

  /** Gives each step's result, and tells whether any changed a bit. */
  private static boolean apply(List<Step> steps, Bytes bytes, @Nullable Long[] results) {
    boolean changed = false;
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      Field field = step.field();
      long old = field.read(bytes);
      Long next = step.action() == Action.GET ? Long.valueOf(old) : step.result(old);
      if (next == null) {
        continue;
      } else if (next != old) {
        Bits.set(bytes, field.offset(), field.width(), next);
        changed = true;
      }
      results[i] = step.action() == Action.INCRBY ? next : old;
    }
    return changed;
  }

  /** BITFIELD counts as a write unless it plainly only reads. */
  private static void findKeys(Bytes[] args, KeyFinder.Found found) {
    int at = 2;
    while (at < args.length && (args[at].is("get") || args[at].is("overflow"))) {
      at += args[at].is("get") ? 3 : 2;
    }
    found.key(1, at == args.length ? KeyAccess.READS : KeyAccess.READS_AND_UPDATES);
  }
}
