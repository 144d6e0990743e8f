package dev.vesper.command.key;

import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.StrayKeys;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.args.ScanRequest;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Meter;
import dev.vesper.type.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Commands on a database as a whole. */
final class DatabaseCommands {
  private static final int RANDOM_TRIES = 1000;

  private final Keyspace keyspace;
  private final StrayKeys strays;

  DatabaseCommands(Keyspace keyspace, StrayKeys strays) {
    this.keyspace = keyspace;
    this.strays = strays;
  }

  void register(CommandTable table) {
    CommandTable.Family keys = table.family("generic", Category.KEYSPACE);
    keys.add("keys pattern", 2, READONLY)
        .category(Category.DANGEROUS)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.UNION)
        .runs(this::keys, "Returns all the keys that match a pattern.");
    keys.add("scan cursor [MATCH pattern] [COUNT count] [TYPE type]", -2, READONLY)
        .routed(RequestPolicy.SCAN, ResponsePolicy.FIRST)
        .runs(this::scan, "Goes through the keys, a few at a time.");
    keys.add("randomkey", 1, READONLY)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.ANY)
        .runs(this::randomKey, "Returns a random key.");

    CommandTable.Family server = table.family("server", Category.KEYSPACE);
    server
        .add("dbsize", 1, READONLY, FAST)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.SUM)
        .runs(this::size, "Counts the keys.");
    server
        .add("flushdb [ASYNC | SYNC]", -1, WRITE)
        .category(Category.DANGEROUS)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .runs(call -> flush(call, call.db()::flush), "Removes all keys of the database.");
    server
        .add("flushall [ASYNC | SYNC]", -1, WRITE)
        .category(Category.DANGEROUS)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .runs(call -> flush(call, keyspace::flushAll), "Removes all keys of all databases.");
    server
        .add("swapdb index1 index2", 3, WRITE, FAST)
        .category(Category.DANGEROUS)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST)
        .tips()
        .runs(this::swapDb, "Exchanges the contents of two databases.");
  }

  private void randomKey(Call call) {
    Bytes key = call.db().randomKey();
    for (int tries = 0; key != null && strays.contains(key); tries++) {
      key = tries < RANDOM_TRIES ? call.db().randomKey() : null;
    }
    call.reply().bulkOrNull(key);
  }

  private void size(Call call) {
    if (!strays.exist()) {
      call.reply().integer(call.db().size());
    } else {
      long[] owned = {0};
      call.db().forEachKey(key -> owned[0] += strays.contains(key) ? 0 : 1);
      call.reply().integer(owned[0]);
    }
  }

  private void keys(Call call) {
    List<Bytes> keys = new ArrayList<>();
    Meter meter = new Allowance(call);
    Glob pattern = new Glob(call.arg(1));
    call.db()
        .forEachKey(
            key -> {
              if (pattern.test(key) && !strays.contains(key)) {
                meter.require(Allowance.ITEM_BYTES / 2);
                keys.add(key);
              }
            });
    call.reply().bulks(keys);
  }

  private void scan(Call call) {
    long cursor = ScanRequest.cursor(call.arg(1));
    ScanRequest request = ScanRequest.parse(Options.of(call, 2), null);
    Database db = call.db();
    List<Bytes> keys = new ArrayList<>();
    long next =
        db.scan(
            cursor,
            request.count(),
            new Allowance(call),
            request::matches,
            key -> {
              if (!strays.contains(key)
                  && (request.type() == null || hasType(db, key, request.type()))) {
                keys.add(key);
              }
            });
    ScanRequest.reply(call, next, keys);
  }

  private static boolean hasType(Database db, Bytes key, Bytes type) {
    Value value = db.peek(key);
    return value != null && type.is(value.type().label().toLowerCase(Locale.ROOT));
  }

  /** Flushing takes constant time, so its two modes are the same. */
  private static void flush(Call call, Runnable flush) {
    Options options = Options.of(call, 1);
    if (!options.take("async")) {
      options.take("sync");
    }
    options.expectEnd();
    flush.run();
    call.effect(call.copyOfArgs());
    call.reply().ok();
  }

  private void swapDb(Call call) {
    Arguments.integer(call.arg(1), Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid first DB index");
    Arguments.integer(call.arg(2), Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid second DB index");
    Database first = Arguments.database(call, call.arg(1));
    Database second = Arguments.database(call, call.arg(2));
    if (first.index() != second.index()) {
      first.swapWith(second);
    }
    call.reply().ok();
  }
}
