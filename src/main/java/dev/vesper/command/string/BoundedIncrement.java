package dev.vesper.command.string;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LongDouble;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.args.TimeForm;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import org.jspecify.annotations.Nullable;

/** One INCREX. Its effect is the SET of its result. */
final class BoundedIncrement {
  private final Call call;
  private boolean byFloat;
  private @Nullable Bytes increment;
  private @Nullable Bytes lowest;
  private @Nullable Bytes highest;
  private boolean saturates;
  private boolean persists;
  private boolean onlyFirstLifetime;
  private @Nullable TimeForm form;
  private Bytes amount = Bytes.EMPTY;
  private long expireAt;

  private BoundedIncrement(Call call) {
    this.call = call;
  }

  static void register(CommandTable.Family family) {
    family
        .add(
            "increx key [BYFLOAT increment | BYINT increment] [SATURATE] [LBOUND lowest] [UBOUND highest] ["
                + SetCommands.LIFETIME
                + " | PERSIST] [ENX]",
            -2,
            WRITE,
            DENYOOM,
            FAST)
        .key(1, READS_AND_UPDATES)
        .runs(
            call -> new BoundedIncrement(call).run(),
            "Adds to a number within bounds, and sets its lifetime.");
  }

  private void run() {
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      take(options);
    }
    if (byFloat) {
      addFloat();
    } else {
      addInteger();
    }
  }

  private void take(Options options) {
    if (increment == null && options.take("byint", 1)) {
      increment = options.next();
      integer(increment, "Increment", 1);
    } else if (increment == null && options.take("byfloat", 1)) {
      byFloat = true;
      increment = options.next();
      if (!decimal(increment, "Increment", LongDouble.ZERO).isFinite()) {
        throw error("BYFLOAT increment cannot be Infinity");
      }
    } else if (lowest == null && options.take("lbound", 1)) {
      lowest = options.next();
    } else if (highest == null && options.take("ubound", 1)) {
      highest = options.next();
    } else if (!saturates && options.take("saturate")) {
      saturates = true;
    } else if (!onlyFirstLifetime && !persists && options.take("enx")) {
      onlyFirstLifetime = true;
    } else if (form != null || persists) {
      throw CommandException.syntax();
    } else if (!onlyFirstLifetime && options.take("persist")) {
      persists = true;
    } else {
      form = TimeForm.take(options);
      if (form == null) {
        throw CommandException.syntax();
      }
      amount = options.next();
    }
  }

  private static long integer(@Nullable Bytes text, String name, long absent) {
    return text == null
        ? absent
        : Arguments.integer(text, name + " is not an integer or out of range");
  }

  private static LongDouble decimal(@Nullable Bytes text, String name, LongDouble absent) {
    return text == null ? absent : Arguments.longDouble(text, name + " is not a valid float");
  }

  /** Makes the last checks of the arguments, and returns the string as it is. */
  private Bytes begin(boolean boundsCross) {
    if (boundsCross) {
      throw error("LBOUND can't be greater than UBOUND");
    } else if (onlyFirstLifetime && form == null) {
      throw error("ENX flag requires an expiration");
    }
    expireAt = form == null ? Value.NEVER : SetCommands.expireAt(call, form, amount);
    StringValue old = call.db().write(call.key(), StringValue.class);
    return old == null ? Bytes.of(0) : old.bytes();
  }

  private void addInteger() {
    long step = integer(increment, "Increment", 1);
    long low = integer(lowest, "LBOUND", Long.MIN_VALUE);
    long high = integer(highest, "UBOUND", Long.MAX_VALUE);
    long before = Arguments.integer(begin(low > high));
    long sum = before + step;
    boolean overflows = step < 0 != sum < before;
    long after = overflows ? (step < 0 ? low : high) : Math.max(low, Math.min(high, sum));
    if (!saturates && (overflows || after != sum)) {
      after = before;
    } else if (after < before != after - before < 0) {
      throw error("applied increment would overflow");
    } else {
      store(Bytes.of(after), CounterCommands.INCREMENTED);
    }
    call.reply().array(2);
    call.reply().integer(after);
    call.reply().integer(after - before);
  }

  private void addFloat() {
    LongDouble step = decimal(increment, "Increment", LongDouble.ZERO);
    LongDouble low = decimal(lowest, "LBOUND", LongDouble.LARGEST.negated());
    LongDouble high = decimal(highest, "UBOUND", LongDouble.LARGEST);
    LongDouble before =
        Arguments.longDouble(begin(LongDouble.compare(low, high) > 0), Arguments.NOT_A_FLOAT);
    if (!before.isFinite()) {
      throw error("value cannot be Infinity");
    }
    LongDouble after = before.plus(step);
    boolean tooLow = after.isFinite() ? LongDouble.compare(after, low) < 0 : after.isNegative();
    boolean outside = tooLow || !after.isFinite() || LongDouble.compare(after, high) > 0;
    if (outside) {
      after = !saturates ? before : tooLow ? low : high;
    }
    LongDouble applied = after.plus(before.negated());
    if (!applied.isFinite()) {
      throw error("applied increment would be Infinity");
    } else if (saturates || !outside) {
      store(after.format(), CounterCommands.INCREMENTED_BY_FLOAT);
    }
    call.reply().array(2);
    call.reply().decimal(after.format());
    call.reply().decimal(applied.format());
  }

  private void store(Bytes result, KeyEvent event) {
    Database db = call.db();
    Bytes key = call.key();
    long current = db.expireAt(key);
    boolean lasting = current == Database.MISSING || current == Value.NEVER;
    boolean setsLifetime = form != null && (lasting || !onlyFirstLifetime);
    if (setsLifetime && db.isDueAtOnce(expireAt)) {
      if (db.delete(key, KeyEvent.DEL)) {
        call.effect(Bytes.of("DEL"), key);
      }
      return;
    }
    db.changed(key, StringValue.of(result), event);
    Effect effect = Effect.of("SET").and(key).and(result);
    if (setsLifetime) {
      db.setExpireAt(key, expireAt, KeyEvent.EXPIRE);
      db.countAsOneChange();
      effect.and("PXAT").and(expireAt);
    } else if (persists && !lasting) {
      db.setExpireAt(key, Value.NEVER, KeyEvent.PERSIST);
      db.countAsOneChange();
    } else if (!persists) {
      effect.and("KEEPTTL");
    }
    effect.emit(call);
  }
}
