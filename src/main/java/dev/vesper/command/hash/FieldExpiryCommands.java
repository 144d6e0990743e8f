package dev.vesper.command.hash;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.ExpiryCondition;
import dev.vesper.command.args.Options;
import dev.vesper.command.args.TimeForm;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.command.spec.Tip;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Commands on the lifetimes of a hash's fields. Each replies with one number for each field. */
final class FieldExpiryCommands {
  static final KeyEvent EXPIRY_SET = KeyEvent.of(HashValue.TYPE, "hexpire");
  private static final KeyEvent PERSISTED = KeyEvent.of(HashValue.TYPE, "hpersist");
  private static final String FIELDS = " FIELDS numfields field [field ...]";
  private static final int NO_FIELD = -2;
  private static final int NO_EXPIRY = -1;
  private static final int REFUSED = 0;
  private static final int DONE = 1;
  private static final int REMOVED = 2;

  /** Commands take two bits less than files can hold. */
  private static final long LATEST = HashField.MAX_EXPIRY >> 2;

  private FieldExpiryCommands() {}

  static void register(CommandTable.Family family) {
    add(family, "hexpire", "httl", TimeForm.SECONDS, "seconds");
    add(family, "hpexpire", "hpttl", TimeForm.MILLIS, "milliseconds");
    add(family, "hexpireat", "hexpiretime", TimeForm.UNIX_SECONDS, "unix-seconds");
    add(family, "hpexpireat", "hpexpiretime", TimeForm.UNIX_MILLIS, "unix-milliseconds");
    family
        .add("hpersist key" + FIELDS, -5, WRITE, FAST)
        .key(1, UPDATES)
        .runs(FieldExpiryCommands::persist, "Takes away the expiry of fields.");
    family
        .add("hgetex key [" + FieldOptions.LIFETIME + " | PERSIST]" + FIELDS, -5, WRITE, FAST)
        .key(1, KeyAccess.READS_AND_UPDATES)
        .runs(
            FieldExpiryCommands::getEx, "Returns the values of fields and changes their lifetime.");
  }

  private static void add(
      CommandTable.Family family, String setter, String getter, TimeForm form, String unit) {
    family
        .add(setter + " key " + unit + " [NX | XX | GT | LT]" + FIELDS, -6, WRITE, FAST)
        .key(1, UPDATES)
        .runs(call -> expire(call, form), "Sets when fields expire, in " + unit + ".");
    family
        .add(getter + " key" + FIELDS, -5, READONLY, FAST)
        .key(1, READS)
        .tips(getter.endsWith("ttl") ? new Tip[] {Tip.NONDETERMINISTIC} : new Tip[0])
        .runs(call -> report(call, form), "Returns when fields expire, in " + unit + ".");
  }

  static void emitExpiry(Call call, long expireAt, List<Bytes> names) {
    Effect.of("HPEXPIREAT")
        .and(call.key())
        .and(expireAt)
        .and("FIELDS")
        .and(names.size())
        .and(names)
        .emit(call);
  }

  /** Reads {@code FIELDS numfields field...} from one position up to another. */
  private static List<Bytes> names(Call call, int position, int end, String notPositive) {
    if (!call.arg(position).is("fields")) {
      throw error("Mandatory argument FIELDS is missing or not at the right position");
    }
    long count = Arguments.integer(call.arg(position + 1), 1, Long.MAX_VALUE, notPositive);
    if (count != end - position - 2) {
      throw error("The `numfields` parameter must match the number of arguments");
    }
    return call.args(position + 2, end);
  }

  static List<Bytes> names(Call call) {
    return names(call, 2, call.size(), "Number of fields must be a positive integer");
  }

  static long expiryTime(Call call, TimeForm form, Bytes text) {
    long amount = Arguments.integer(text);
    if (amount < 0) {
      throw error("invalid expire time, must be >= 0");
    }
    long expireAt = form.toUnixMillis(amount, call);
    if (expireAt > LATEST && !call.session().isInternal()) {
      throw TimeForm.invalid(call);
    }
    // Valkey takes any time. One past the year 10,000 becomes the latest that fits.
    return Math.min(expireAt, HashField.MAX_EXPIRY);
  }

  /** Redis 8.8 takes the condition after the fields too. */
  private static boolean endsWithCondition(Call call) {
    return call.arg(3).is("fields")
        && Integers.parse(call.arg(4)) == call.size() - 6
        && ExpiryCondition.named(call.arg(call.size() - 1)) != null;
  }

  private static void expire(Call call, TimeForm form) {
    HashValue hash = HashCommands.write(call);
    long expireAt = expiryTime(call, form, call.arg(2));
    boolean trailing = endsWithCondition(call);
    int end = trailing ? call.size() - 1 : call.size();
    ExpiryCondition condition = ExpiryCondition.named(call.arg(trailing ? end : 3));
    List<Bytes> names =
        names(
            call,
            condition == null || trailing ? 3 : 4,
            end,
            "Parameter `numFields` should be greater than 0");
    boolean due = call.db().isDueAtOnce(expireAt);
    // The reply may be refused, so it comes first. A name that comes again finds its change made.
    boolean repeatsMatter = due || condition != null;
    Collection<Bytes> changed = repeatsMatter ? new LinkedHashSet<>() : new ArrayList<>();
    call.reply().array(names.size());
    for (Bytes name : names) {
      HashField field = hash.field(name);
      boolean again = repeatsMatter && changed.contains(name);
      if (field == null || (again && due)) {
        call.reply().integer(NO_FIELD);
      } else if (condition != null
          && !condition.allows(again ? expireAt : field.expireAt(), expireAt)) {
        call.reply().integer(REFUSED);
      } else {
        changed.add(name);
        call.reply().integer(due ? REMOVED : DONE);
      }
    }
    if (changed.isEmpty()) {
      return;
    }
    if (due) {
      HashCommands.remove(call, hash, changed);
    } else {
      setExpiry(call, hash, List.copyOf(changed), expireAt);
    }
  }

  private static void setExpiry(Call call, HashValue hash, List<Bytes> names, long expireAt) {
    names.forEach(name -> hash.expire(name, expireAt));
    call.db()
        .changed(call.key(), hash, (expireAt == Value.NEVER ? PERSISTED : EXPIRY_SET).about(names));
    if (expireAt == Value.NEVER) {
      Effect.of("HPERSIST").and(call.key()).and("FIELDS").and(names.size()).and(names).emit(call);
    } else {
      emitExpiry(call, expireAt, names);
    }
  }

  private static void getEx(Call call) {
    HashValue hash = HashCommands.write(call);
    FieldOptions fields = new FieldOptions(call, "persist", 1);
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      fields.take(options);
    }
    if (call.db().isDueAtOnce(fields.expireAt())) {
      Set<Bytes> taken = HashCommands.replyOnce(call, hash, fields.words());
      if (!taken.isEmpty()) {
        HashCommands.remove(call, hash, taken);
      }
      return;
    }
    Collection<Bytes> changed = fields.hasKeyword() ? new LinkedHashSet<>() : new ArrayList<>();
    call.reply().array(fields.words().size());
    for (Bytes name : fields.words()) {
      HashField field = hash.field(name);
      call.reply().bulkOrNull(field == null ? null : field.value());
      if (field != null
          && (fields.hasKeyword() ? field.expireAt() : fields.expireAt()) != Value.NEVER) {
        changed.add(name);
      }
    }
    if (!changed.isEmpty()) {
      setExpiry(call, hash, List.copyOf(changed), fields.expireAt());
    }
  }

  private static void report(Call call, TimeForm form) {
    HashValue hash = HashCommands.read(call);
    List<Bytes> names = names(call);
    // Unlike a key's, a field's seconds are rounded up.
    long rounding = form == TimeForm.SECONDS || form == TimeForm.UNIX_SECONDS ? 499 : 0;
    call.reply().array(names.size());
    for (Bytes name : names) {
      HashField field = hash.field(name);
      if (field == null || field.expireAt() == Value.NEVER) {
        call.reply().integer(field == null ? NO_FIELD : NO_EXPIRY);
      } else {
        call.reply().integer(form.fromUnixMillis(field.expireAt() + rounding, call.now()));
      }
    }
  }

  private static void persist(Call call) {
    HashValue hash = HashCommands.write(call);
    List<Bytes> names = names(call);
    Set<Bytes> changed = new LinkedHashSet<>();
    call.reply().array(names.size());
    for (Bytes name : names) {
      HashField field = hash.field(name);
      if (field == null) {
        call.reply().integer(NO_FIELD);
      } else {
        call.reply()
            .integer(field.expireAt() != Value.NEVER && changed.add(name) ? DONE : NO_EXPIRY);
      }
    }
    if (!changed.isEmpty()) {
      setExpiry(call, hash, List.copyOf(changed), Value.NEVER);
    }
  }
}
