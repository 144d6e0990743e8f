package dev.vesper.command.hash;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.INSERTS;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_DELETES;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LongDouble;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.args.ScanRequest;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.common.Arithmetic;
import dev.vesper.command.common.Bulks;
import dev.vesper.command.common.RandomPicks;
import dev.vesper.command.common.Removal;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Commands on the fields of a hash. */
public final class HashCommands {
  static final KeyEvent DELETED = KeyEvent.of(HashValue.TYPE, "hdel");
  static final KeyEvent WRITTEN = KeyEvent.of(HashValue.TYPE, "hset");
  private static final KeyEvent INCREMENTED = KeyEvent.of(HashValue.TYPE, "hincrby");
  private static final KeyEvent INCREMENTED_BY_FLOAT = KeyEvent.of(HashValue.TYPE, "hincrbyfloat");

  private HashCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("hash", Category.HASH);
    family
        .add("hset key field value [field value ...]", -4, WRITE, DENYOOM, FAST)
        .key(1, UPDATES)
        .runs(call -> call.reply().integer(set(call)), "Sets fields of a hash.");
    family
        .add("hmset key field value [field value ...]", -4, WRITE, DENYOOM, FAST)
        .key(1, UPDATES)
        .runs(HashCommands::multiSet, "The old form of HSET.");
    family
        .add("hsetnx key field value", 4, WRITE, DENYOOM, FAST)
        .key(1, INSERTS)
        .runs(HashCommands::setIfMissing, "Sets a field that does not exist.");
    family
        .add("hdel key field [field ...]", -3, WRITE, FAST)
        .key(1, DELETES)
        .runs(HashCommands::delete, "Removes fields from a hash.");
    family
        .add("hgetdel key FIELDS numfields field [field ...]", -5, WRITE, FAST)
        .key(1, READS_AND_DELETES)
        .runs(HashCommands::getDelete, "Returns the values of fields and removes them.");
    family
        .add("hincrby key field increment", 4, WRITE, DENYOOM, FAST)
        .key(1, READS_AND_UPDATES)
        .runs(HashCommands::increment, "Adds to the integer in a field.");
    family
        .add("hincrbyfloat key field increment", 4, WRITE, DENYOOM, FAST)
        .key(1, READS_AND_UPDATES)
        .runs(HashCommands::incrementByFloat, "Adds to the number in a field.");
    family
        .add("hget key field", 3, READONLY, FAST)
        .key(1, READS)
        .runs(
            call -> call.reply().bulkOrNull(read(call).get(call.arg(2))),
            "Returns a field's value.");
    family
        .add("hmget key field [field ...]", -3, READONLY, FAST)
        .key(1, READS)
        .runs(HashCommands::multiGet, "Returns the values of fields.");
    family
        .add("hexists key field", 3, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(
            call -> call.reply().flag(read(call).get(call.arg(2)) != null),
            "Tells whether a hash has a field.");
    family
        .add("hlen key", 2, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(
            call -> call.reply().integer(read(call).size()), "Returns how many fields there are.");
    family
        .add("hstrlen key field", 3, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(HashCommands::valueLength, "Returns the length of a field's value.");
    family
        .add("hkeys key", 2, READONLY)
        .key(1, READS)
        .tips(Tip.UNORDERED)
        .runs(HashCommands::names, "Returns the names of all fields.");
    family
        .add("hvals key", 2, READONLY)
        .key(1, READS)
        .tips(Tip.UNORDERED)
        .runs(HashCommands::values, "Returns the values of all fields.");
    family
        .add("hgetall key", 2, READONLY)
        .key(1, READS)
        .tips(Tip.UNORDERED)
        .runs(HashCommands::getAll, "Returns all fields with their values.");
    family
        .add("hrandfield key [count [WITHVALUES]]", -2, READONLY)
        .key(1, READS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(HashCommands::randomField, "Returns fields at random.");
    family
        .add("hscan key cursor [MATCH pattern] [COUNT count] [NOVALUES]", -3, READONLY)
        .key(1, READS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(HashCommands::scan, "Walks a hash's fields, a few at a time.");
    FieldExpiryCommands.register(family);
    TimedSet.register(family);
  }

  static HashValue read(Call call) {
    HashValue hash = call.db().read(call.key(), HashValue.class);
    return hash == null ? new HashValue() : hash;
  }

  static HashValue write(Call call) {
    return call.db().write(call.key(), HashValue.class, HashValue::new);
  }

  private static boolean namesFields(Call call) {
    return call.config().get(GeneralSettings.NOTIFY_KEYSPACE_EVENTS).namesFields();
  }

  /** The event for these names and values. */
  static KeyEvent aboutPairs(Call call, KeyEvent event, List<Bytes> pairs) {
    return namesFields(call)
        ? event.about(IntStream.range(0, pairs.size() / 2).mapToObj(i -> pairs.get(2 * i)).toList())
        : event;
  }

  /** Removes fields that are there, with HDEL as the effect. */
  static void remove(Call call, HashValue hash, Collection<Bytes> names) {
    List<Bytes> all = List.copyOf(names);
    all.forEach(hash::remove);
    call.db().changed(call.key(), hash, DELETED.about(all));
    Effect.of("HDEL").and(call.key()).and(all).emit(call);
  }

  /** Replies with the values as if each were removed once it is read, and returns their names. */
  static Set<Bytes> replyOnce(Call call, HashValue hash, List<Bytes> names) {
    Set<Bytes> taken = new LinkedHashSet<>();
    call.reply().array(names.size());
    for (Bytes name : names) {
      Bytes value = hash.get(name);
      call.reply().bulkOrNull(value != null && taken.add(name) ? value : null);
    }
    return taken;
  }

  private static int set(Call call) {
    if (call.size() % 2 != 0) {
      throw CommandException.arity(call.command());
    }
    HashValue hash = write(call);
    hash.expect(call.size() / 2 - 1, call.limits());
    int added = 0;
    for (int i = 2; i < call.size(); i += 2) {
      added += hash.put(call.arg(i), call.arg(i + 1), call.limits()) ? 1 : 0;
    }
    call.db().changed(call.key(), hash, aboutPairs(call, WRITTEN, call.argsFrom(2)));
    return added;
  }

  private static void multiSet(Call call) {
    set(call);
    call.reply().ok();
  }

  private static void setIfMissing(Call call) {
    call.reply().integer(write(call).get(call.arg(2)) == null ? set(call) : 0);
  }

  private static void delete(Call call) {
    HashValue hash = write(call);
    Removal.run(
        call,
        hash,
        namesFields(call)
            ? DELETED.about(
                call.argsFrom(2).stream()
                    .distinct()
                    .filter(name -> hash.get(name) != null)
                    .toList())
            : DELETED);
  }

  private static void getDelete(Call call) {
    HashValue hash = write(call);
    Set<Bytes> taken = replyOnce(call, hash, FieldExpiryCommands.names(call));
    if (!taken.isEmpty()) {
      remove(call, hash, taken);
    }
  }

  private static void increment(Call call) {
    long increment = call.integer(3);
    HashValue hash = write(call);
    Bytes old = hash.get(call.arg(2));
    long before = old == null ? 0 : Arguments.integer(old, "hash value is not an integer");
    long sum = Arithmetic.add(before, increment);
    hash.putKeepingExpiry(call.arg(2), Bytes.of(sum), call.limits());
    call.db().changed(call.key(), hash, aboutPairs(call, INCREMENTED, call.argsFrom(2)));
    call.reply().integer(sum);
  }

  private static void incrementByFloat(Call call) {
    LongDouble increment = Arguments.longDouble(call.arg(3), Arguments.NOT_A_FLOAT);
    if (!increment.isFinite()) {
      throw error("value is NaN or Infinity");
    }
    Bytes name = call.arg(2);
    HashValue hash = write(call);
    HashField old = hash.field(name);
    LongDouble before =
        old == null
            ? LongDouble.ZERO
            : Arguments.longDouble(old.value(), "hash value is not a float");
    long expireAt = old == null ? Value.NEVER : old.expireAt();
    Bytes sum = Arithmetic.add(before, increment);
    hash.put(name, sum, expireAt, call.limits());
    call.db().changed(call.key(), hash, aboutPairs(call, INCREMENTED_BY_FLOAT, call.argsFrom(2)));
    // Another machine may round differently, so the effect is the result.
    Effect.of("HSET").and(call.key()).and(name).and(sum).emit(call);
    if (expireAt != Value.NEVER) {
      FieldExpiryCommands.emitExpiry(call, expireAt, List.of(name));
    }
    call.reply().bulk(sum);
  }

  private static void multiGet(Call call) {
    HashValue hash = read(call);
    call.reply().array(call.size() - 2);
    for (int i = 2; i < call.size(); i++) {
      call.reply().bulkOrNull(hash.get(call.arg(i)));
    }
  }

  private static void valueLength(Call call) {
    Bytes value = read(call).get(call.arg(2));
    call.reply().integer(value == null ? 0 : value.length());
  }

  private static void names(Call call) {
    HashValue hash = read(call);
    call.reply().array(hash.size());
    hash.visitKeys(new Bulks(call.reply()));
  }

  private static void values(Call call) {
    HashValue hash = read(call);
    call.reply().array(hash.size());
    hash.visitValues(false, new Bulks(call.reply()));
  }

  private static void getAll(Call call) {
    HashValue hash = read(call);
    call.reply().map(hash.size());
    hash.visitValues(true, new Bulks(call.reply()));
  }

  private static void reply(RespWriter reply, HashField field, boolean withValue) {
    reply.bulk(field.name());
    if (withValue) {
      reply.bulk(field.value());
    }
  }

  private static void randomField(Call call) {
    if (call.size() > 2) {
      RandomPicks picks = RandomPicks.parse(call, "withvalues");
      picks.reply(call, read(call), field -> reply(call.reply(), field, picks.paired()));
    } else {
      HashValue hash = read(call);
      call.reply().bulkOrNull(hash.isVoid() ? null : hash.random(call.random()).name());
    }
  }

  private static void scan(Call call) {
    long cursor = ScanRequest.cursor(call.arg(2));
    HashValue hash = read(call);
    List<Bytes> found = new ArrayList<>();
    long next = 0;
    if (!hash.isVoid()) {
      ScanRequest request = ScanRequest.parse(Options.of(call, 3), HashValue.TYPE);
      Allowance.reserveItems(call, 2L * Math.min(request.count(), hash.size()));
      next =
          hash.scan(
              cursor,
              request.count(),
              field -> {
                if (request.matches(field.name())) {
                  found.add(field.name());
                  if (!request.noValues()) {
                    found.add(field.value());
                  }
                }
              });
    }
    ScanRequest.reply(call, next, found);
  }
}
