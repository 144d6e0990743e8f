package dev.vesper.command.hash;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Options;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One HSETEX: Redis 8's, with Valkey 9's conditions on the key. Its effects are Redis 7.4's. */
final class TimedSet {
  private enum Condition {
    NONE,
    MISSING,
    PRESENT;

    boolean allows(boolean exists) {
      return this == NONE || exists == (this == PRESENT);
    }
  }

  private final Call call;
  private Condition onKey = Condition.NONE;
  private Condition onFields = Condition.NONE;
  private boolean keepsExpiry;
  private long expireAt = Value.NEVER;

  /** Names and values in turn. */
  private List<Bytes> pairs = List.of();

  private TimedSet(Call call) {
    this.call = call;
  }

  static void register(CommandTable.Family family) {
    family
        .add(
            "hsetex key [NX | XX] [FNX | FXX] ["
                + FieldOptions.LIFETIME
                + " | KEEPTTL] FIELDS numfields field value [field value ...]",
            -6,
            WRITE,
            DENYOOM,
            FAST)
        .key(1, UPDATES)
        .runs(call -> new TimedSet(call).run(), "Sets fields of a hash and their lifetime.");
  }

  private void run() {
    parse();
    HashValue hash = HashCommands.write(call);
    // A master passes on only what met its conditions.
    boolean allowed = call.session().isInternal() || allows(hash);
    if (allowed && call.db().isDueAtOnce(expireAt)) {
      remove(hash);
    } else if (allowed) {
      store(hash);
    }
    call.reply().flag(allowed);
  }

  private void parse() {
    FieldOptions fields = new FieldOptions(call, "keepttl", 2);
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      Bytes word = call.arg(options.position());
      if (options.take("fnx") || options.take("fxx")) {
        onFields = choose(onFields, word.is("fxx"), "FXX or FNX");
      } else if (options.take("nx") || options.take("xx")) {
        onKey = choose(onKey, word.is("xx"), "XX or NX");
      } else {
        fields.take(options);
      }
    }
    pairs = fields.words();
    keepsExpiry = fields.hasKeyword();
    expireAt = fields.expireAt();
  }

  private static Condition choose(Condition before, boolean present, String names) {
    if (before != Condition.NONE) {
      throw error("Only one of " + names + " arguments can be specified");
    }
    return present ? Condition.PRESENT : Condition.MISSING;
  }

  private boolean allows(HashValue hash) {
    for (int i = 0; onFields != Condition.NONE && i < pairs.size(); i += 2) {
      if (!onFields.allows(hash.get(pairs.get(i)) != null)) {
        return false;
      }
    }
    return onKey.allows(!hash.isVoid());
  }

  /** The fields are set with a time that is past, so all that remains is the loss of the old. */
  private void remove(HashValue hash) {
    if (hash.isVoid()) {
      call.db().announce(call.key(), KeyEvent.NEW);
    }
    List<Bytes> removed = new ArrayList<>();
    for (int i = 0; i < pairs.size(); i += 2) {
      if (hash.remove(pairs.get(i))) {
        removed.add(pairs.get(i));
      }
    }
    call.db().announce(call.key(), about(HashCommands.WRITTEN));
    if (removed.isEmpty()) {
      call.db().announce(call.key(), about(HashCommands.DELETED));
      if (hash.isVoid()) {
        call.db().announce(call.key(), KeyEvent.DEL);
      }
    } else {
      call.db().changed(call.key(), hash, about(HashCommands.DELETED));
      Effect.of("HDEL").and(call.key()).and(removed).emit(call);
    }
  }

  private KeyEvent about(KeyEvent event) {
    return HashCommands.aboutPairs(call, event, pairs);
  }

  private void store(HashValue hash) {
    hash.expect(pairs.size() / 2, call.limits());
    for (int i = 0; i < pairs.size(); i += 2) {
      if (keepsExpiry) {
        hash.putKeepingExpiry(pairs.get(i), pairs.get(i + 1), call.limits());
      } else {
        hash.put(pairs.get(i), pairs.get(i + 1), expireAt, call.limits());
      }
    }
    // Before the hash is stored, which ends a view of it.
    Map<Long, List<Bytes>> lifetimes = call.sinkCount() > 0 ? namesByExpiry(hash) : Map.of();
    call.db().changed(call.key(), hash, about(HashCommands.WRITTEN));
    if (expireAt != Value.NEVER) {
      call.db().announce(call.key(), about(FieldExpiryCommands.EXPIRY_SET));
    }
    if (call.sinkCount() > 0) {
      Effect.of("HSET").and(call.key()).and(pairs).emit(call);
      lifetimes.forEach((time, names) -> FieldExpiryCommands.emitExpiry(call, time, names));
    }
  }

  private Map<Long, List<Bytes>> namesByExpiry(HashValue hash) {
    Map<Long, List<Bytes>> names = new TreeMap<>();
    for (int i = 0; i < pairs.size(); i += 2) {
      HashField kept = keepsExpiry ? hash.field(pairs.get(i)) : null;
      long time = kept == null ? expireAt : kept.expireAt();
      if (time != Value.NEVER) {
        names.computeIfAbsent(time, first -> new ArrayList<>()).add(pairs.get(i));
      }
    }
    return names;
  }
}
