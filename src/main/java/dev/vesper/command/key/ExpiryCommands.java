package dev.vesper.command.key;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.ExpiryCondition;
import dev.vesper.command.args.TimeForm;
import dev.vesper.command.spec.Tip;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Value;
import java.util.EnumSet;
import java.util.Set;

/** Commands that set and report when a key expires. */
public final class ExpiryCommands {
  private static final Bytes PEXPIREAT = Bytes.of("PEXPIREAT");

  private ExpiryCommands() {}

  static void register(CommandTable.Family family) {
    setter(family, "expire key seconds", TimeForm.SECONDS, "in so many seconds");
    setter(family, "pexpire key milliseconds", TimeForm.MILLIS, "in so many milliseconds");
    setter(family, "expireat key unix-time-seconds", TimeForm.UNIX_SECONDS, "at a time in seconds");
    setter(
        family,
        "pexpireat key unix-time-milliseconds",
        TimeForm.UNIX_MILLIS,
        "at a time in milliseconds");
    getter(family, "ttl", TimeForm.SECONDS, "the seconds that a key has left");
    getter(family, "pttl", TimeForm.MILLIS, "the milliseconds that a key has left");
    getter(family, "expiretime", TimeForm.UNIX_SECONDS, "when a key expires, in seconds");
    getter(family, "pexpiretime", TimeForm.UNIX_MILLIS, "when a key expires, in milliseconds");
    family
        .add("persist key", 2, WRITE, FAST)
        .key(1, UPDATES)
        .runs(call -> call.reply().flag(persistKey(call)), "Lets a key live for good.");
  }

  private static void setter(CommandTable.Family family, String start, TimeForm form, String when) {
    family
        .add(start + " [NX | XX | GT | LT]", -3, WRITE, FAST)
        .key(1, UPDATES)
        .runs(call -> expire(call, form), "Makes a key expire " + when + ".");
  }

  private static void getter(CommandTable.Family family, String name, TimeForm form, String what) {
    family
        .add(name + " key", 2, READONLY, FAST)
        .key(1, READS)
        .tips(
            form == TimeForm.SECONDS || form == TimeForm.MILLIS
                ? new Tip[] {Tip.NONDETERMINISTIC}
                : new Tip[0])
        .runs(call -> ttl(call, form), "Returns " + what + ".");
  }

  private static void expire(Call call, TimeForm form) {
    Set<ExpiryCondition> conditions = conditions(call);
    long expireAt = form.toUnixMillis(call.integer(2), call);
    long current = call.db().expireAt(call.key());
    boolean allowed = current != Database.MISSING;
    for (ExpiryCondition condition : conditions) {
      allowed &= condition.allows(current, expireAt);
    }
    if (allowed) {
      expireKeyAt(call, expireAt);
    }
    call.reply().flag(allowed);
  }

  private static Set<ExpiryCondition> conditions(Call call) {
    Set<ExpiryCondition> conditions = EnumSet.noneOf(ExpiryCondition.class);
    for (Bytes word : call.argsFrom(3)) {
      ExpiryCondition condition = ExpiryCondition.named(word);
      if (condition == null) {
        throw error("Unsupported option " + CommandException.clip(word));
      }
      conditions.add(condition);
    }
    if (conditions.contains(ExpiryCondition.NX) && conditions.size() > 1) {
      throw error("NX and XX, GT or LT options at the same time are not compatible");
    }
    if (conditions.contains(ExpiryCondition.GT) && conditions.contains(ExpiryCondition.LT)) {
      throw error("GT and LT options at the same time are not compatible");
    }
    return conditions;
  }

  /** Makes the call's key, which must exist, expire then. If that is past, it goes now. */
  public static void expireKeyAt(Call call, long expireAt) {
    if (call.db().isDueAtOnce(expireAt)) {
      call.db().delete(call.key(), KeyEvent.DEL);
      call.effect(Bytes.of("DEL"), call.key());
    } else {
      call.db().setExpireAt(call.key(), Math.max(0, expireAt), KeyEvent.EXPIRE);
      call.effect(PEXPIREAT, call.key(), Bytes.of(expireAt));
    }
  }

  /** Takes the expiry off the call's key, and tells whether it had one. */
  public static boolean persistKey(Call call) {
    long current = call.db().expireAt(call.key());
    if (current == Database.MISSING || current == Value.NEVER) {
      return false;
    }
    call.db().setExpireAt(call.key(), Value.NEVER, KeyEvent.PERSIST);
    call.effect(Bytes.of("PERSIST"), call.key());
    return true;
  }

  private static void ttl(Call call, TimeForm form) {
    if (call.db().inspect(call.key()) == null) {
      call.reply().integer(-2);
      return;
    }
    long expireAt = call.db().expireAt(call.key());
    call.reply().integer(expireAt == Value.NEVER ? -1 : form.fromUnixMillis(expireAt, call.now()));
  }
}
