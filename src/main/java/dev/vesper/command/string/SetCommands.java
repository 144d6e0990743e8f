package dev.vesper.command.string;

import static dev.vesper.command.Flag.BRIEF;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;
import static dev.vesper.command.spec.KeyAccess.VARIES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.args.TimeForm;
import dev.vesper.command.key.ExpiryCommands;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.command.spec.KeyFinder;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import org.jspecify.annotations.Nullable;

/** SET and the other string commands that take a lifetime. */
final class SetCommands {
  static final String LIFETIME =
      "EX seconds | PX milliseconds | EXAT unix-time-seconds | PXAT unix-time-milliseconds";
  private static final Bytes SET = Bytes.of("SET");
  private static final Bytes PXAT = Bytes.of("PXAT");

  private SetCommands() {}

  static void register(CommandTable.Family family) {
    family
        .add(
            "set key value [NX | XX | "
                + Comparison.SYNTAX
                + "] [GET] ["
                + LIFETIME
                + " | KEEPTTL]",
            -3,
            WRITE,
            DENYOOM,
            BRIEF)
        .key(1, VARIES)
        .keysFoundBy(SetCommands::findKeys)
        .runs(SetCommands::set, "Sets a string, over whatever its key held.");
    family
        .add("setex key seconds value", 4, WRITE, DENYOOM, BRIEF)
        .key(1, OVERWRITES)
        .runs(call -> setEx(call, TimeForm.SECONDS), "Sets a string and its lifetime in seconds.");
    family
        .add("psetex key milliseconds value", 4, WRITE, DENYOOM, BRIEF)
        .key(1, OVERWRITES)
        .runs(
            call -> setEx(call, TimeForm.MILLIS),
            "Sets a string and its lifetime in milliseconds.");
    family
        .add(
            "msetex numkeys key value [key value ...] [NX | XX] [" + LIFETIME + " | KEEPTTL]",
            -4,
            WRITE,
            DENYOOM)
        .keys(new KeySpec.Counted(1, 2, OVERWRITES))
        .runs(SetCommands::multiSetEx, "Sets several strings and their lifetime.");
    family
        .add("getex key [" + LIFETIME + " | PERSIST]", -2, WRITE, FAST)
        .key(1, READS_AND_UPDATES)
        .runs(SetCommands::getEx, "Returns a string and changes its lifetime.");
  }

  private static void set(Call call) {
    if (call.size() == 3) {
      store(call, call.key(), call.arg(2), Value.NEVER);
      call.reply().ok();
    } else {
      setWithOptions(call);
    }
  }

  private static void setWithOptions(Call call) {
    boolean ifMissing = false;
    boolean ifPresent = false;
    boolean get = false;
    Comparison comparison = null;
    Lifetime lifetime = new Lifetime("keepttl");
    for (Options options = Options.of(call, 3); options.hasNext(); ) {
      if (!ifPresent && options.take("nx")) {
        ifMissing = true;
      } else if (!ifMissing && options.take("xx")) {
        ifPresent = true;
      } else if (options.take("get")) {
        get = true;
      } else if (options.remaining() > 1 && Comparison.isKeyword(call.arg(options.position()))) {
        Comparison given = Comparison.of(options.next(), options.next());
        if (comparison != null && !comparison.isLike(given)) {
          throw CommandException.syntax();
        }
        comparison = given;
      } else {
        lifetime.take(options);
      }
    }
    // A master passes on only what met its condition, and before 8.10 takes NX or XX beside it.
    boolean trusted = call.session().isInternal();
    if (comparison != null && (ifMissing || ifPresent) && !trusted) {
      throw CommandException.syntax();
    }
    long expireAt = lifetime.keyword ? Database.KEEP_EXPIRY : lifetime.expireAt(call);
    if (get) {
      StringCommands.replyWithValue(call);
    }
    boolean allowed = !(ifMissing || ifPresent) || call.db().contains(call.key()) == ifPresent;
    if (comparison != null && !trusted) {
      allowed = comparison.holdsFor(call.db().write(call.key(), StringValue.class));
    }
    if (allowed) {
      store(call, call.key(), call.arg(2), expireAt);
      if (comparison != null) {
        emitPlain(call, 1, lifetime);
      }
    }
    if (!get && allowed) {
      call.reply().ok();
    } else if (!get) {
      call.reply().nullBulk();
    }
  }

  /** Redis 7.4 must be able to follow, and a lifetime has made its own effect. */
  private static void emitPlain(Call call, int keyPosition, Lifetime lifetime) {
    if (lifetime.form == null && call.sinkCount() > 0) {
      Effect effect = Effect.of("SET").and(call.args(keyPosition, keyPosition + 2));
      (lifetime.keyword ? effect.and("KEEPTTL") : effect).emit(call);
    }
  }

  private static void multiSetEx(Call call) {
    long count = Arguments.integer(call.arg(1), 1, Integer.MAX_VALUE, "invalid numkeys value");
    if (2 * count > call.size() - 2) {
      throw CommandException.error("wrong number of key-value pairs");
    }
    int end = 2 + 2 * (int) count;
    boolean ifMissing = false;
    boolean ifPresent = false;
    Lifetime lifetime = new Lifetime("keepttl");
    for (Options options = Options.of(call, end); options.hasNext(); ) {
      if (!ifPresent && options.take("nx")) {
        ifMissing = true;
      } else if (!ifMissing && options.take("xx")) {
        ifPresent = true;
      } else {
        lifetime.take(options);
      }
    }
    long expireAt = lifetime.keyword ? Database.KEEP_EXPIRY : lifetime.expireAt(call);
    boolean allowed = true;
    for (int i = 2; (ifMissing || ifPresent) && allowed && i < end; i += 2) {
      allowed = call.db().contains(call.arg(i)) == ifPresent;
    }
    for (int i = 2; allowed && i < end; i += 2) {
      store(call, call.arg(i), call.arg(i + 1), expireAt);
      emitPlain(call, i, lifetime);
    }
    call.reply().flag(allowed);
  }

  private static void setEx(Call call, TimeForm form) {
    store(call, call.key(), call.arg(3), expireAt(call, form, call.arg(2)));
    call.reply().ok();
  }

  private static void store(Call call, Bytes key, Bytes value, long expireAt) {
    call.db().put(key, StringValue.of(value), expireAt, StringCommands.SET);
    if (expireAt != Value.NEVER && expireAt != Database.KEEP_EXPIRY) {
      call.db().announce(key, KeyEvent.EXPIRE);
      if (call.sinkCount() > 0) {
        call.effect(SET, key, value, PXAT, Bytes.of(expireAt));
      }
    }
  }

  private static void getEx(Call call) {
    Lifetime lifetime = new Lifetime("persist");
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      lifetime.take(options);
    }
    if (StringCommands.replyWithValue(call) == null) {
      return;
    }
    if (lifetime.keyword) {
      ExpiryCommands.persistKey(call);
    } else if (lifetime.form != null) {
      ExpiryCommands.expireKeyAt(call, lifetime.expireAt(call));
    }
  }

  static long expireAt(Call call, TimeForm form, Bytes text) {
    long amount = Arguments.integer(text);
    if (amount <= 0) {
      throw TimeForm.invalid(call);
    }
    return form.toUnixMillis(amount, call);
  }

  /** A time in one of its forms, or the one keyword that the command has in its place. */
  private static final class Lifetime {
    private final String alternative;
    private boolean keyword;
    private @Nullable TimeForm form;
    private Bytes amount = Bytes.EMPTY;

    Lifetime(String alternative) {
      this.alternative = alternative;
    }

    /** An option may be repeated, but not mixed with another. */
    void take(Options options) {
      if (form == null && options.take(alternative)) {
        keyword = true;
        return;
      }
      TimeForm given = TimeForm.take(options);
      if (given == null || keyword || (form != null && form != given)) {
        throw CommandException.syntax();
      }
      form = given;
      amount = options.next();
    }

    long expireAt(Call call) {
      return form == null ? Value.NEVER : SetCommands.expireAt(call, form, amount);
    }
  }

  /** SET reads only with GET. A condition needs the old value, and does not show it. */
  private static void findKeys(Bytes[] args, KeyFinder.Found found) {
    boolean gets = false;
    boolean compares = false;
    for (int i = 3; i < args.length; i++) {
      gets |= args[i].is("get");
      compares |= Comparison.isKeyword(args[i]);
    }
    found.key(
        1,
        gets ? KeyAccess.READS_AND_UPDATES : compares ? KeyAccess.UPDATES : KeyAccess.OVERWRITES);
  }
}
