package dev.vesper.admin.server;

import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.PROTECTED;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataTypes;
import dev.vesper.command.Flag;
import dev.vesper.command.Loop;
import dev.vesper.command.Suspension;
import dev.vesper.command.args.Arguments;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Heap;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import io.vertx.core.Promise;
import java.util.Arrays;

/** The DEBUG subcommands that test suites and benchmarks use. */
public final class DebugCommands {
  private static final Flag[] FLAGS = {ADMIN, NOSCRIPT, LOADING, STALE, PROTECTED};

  /** About what a key takes besides its prefix and a value of a given size. */
  private static final int POPULATED_OVERHEAD = 56;

  /** The type, the version and the checksum around a value in a DUMP payload. */
  private static final int PAYLOAD_FRAME = 11;

  private final Loop loop;
  private final Keyspace keyspace;
  private final DataTypes types;

  public DebugCommands(Loop loop, Keyspace keyspace, DataTypes types) {
    this.types = types;
    this.loop = loop;
    this.keyspace = keyspace;
  }

  public void register(CommandTable table) {
    table
        .family("server")
        .container("debug", "Aids to testing, behind enable-debug-command.", FLAGS);
    add(table, "sleep seconds", 3).runs(this::sleep, "Holds the server for a while.");
    add(table, "set-active-expire <0 | 1>", 3)
        .runs(this::setActiveExpire, "Turns expiry in the background off or on.");
    add(table, "populate count [prefix [size]]", -3)
        .runs(DebugCommands::populate, "Makes so many strings, which are not logged.");
    add(table, "error text", 3)
        .runs(call -> call.reply().error(call.arg(2).toString()), "Replies with that error.");
    add(table, "protocol type", 3)
        .runs(SampleReplies::write, "Replies with a sample of a RESP type.");
    add(table, "object key", -3)
        .runs(this::describe, "Shows a key's encoding and its size in a snapshot.");
    add(table, "digest", 2).runs(this::digest, "Gives a fingerprint of all the data.");
    add(table, "digest-value [key ...]", -2)
        .runs(this::digestValues, "Gives a fingerprint of each key's value.");
  }

  private void describe(Call call) {

    Value value = call.db().peek(call.arg(2));
    if (value == null) {
      throw CommandException.error("no such key");
    }
    long idle = call.db().idleSeconds(call.arg(2));
    call.reserve(2 * value.memoryUsage());
    int length =
        DumpPayload.encode(types.formats(), value, RdbWriter.NEWEST_VERSION).length()
            - PAYLOAD_FRAME;
    call.reply()
        .status(
            "Value at:0x0 refcount:1 encoding:"
                + value.encoding()
                + " serializedlength:"
                + length
                + " lru:"
                + ((call.now() / 1000 - idle) & 0xffffff)
                + " lru_seconds_idle:"
                + idle);
  }

  private void digest(Call call) {
    Digest digest = new Digest(types);
    keyspace.databases().forEach(digest::addDatabase);
    call.reply().status(digest.hex());
  }

  private void digestValues(Call call) {
    call.reply().array(call.size() - 2);
    for (Bytes key : call.argsFrom(2)) {
      Digest digest = new Digest(types);
      Value value = call.db().peek(key);
      if (value != null) {
        digest.addValue(value, call.db().expireAt(key));
      }
      call.reply().status(digest.hex());
    }
  }

  /** Begins to declare a subcommand. */
  public static Command.Builder add(CommandTable table, String rest, int arity) {
    return table.family("server").add("debug|" + rest, arity, FLAGS);
  }

  private void sleep(Call call) {
    long millis = (long) (Arguments.decimal(call.arg(2)) * 1000);
    Promise<Void> over = Promise.promise();
    loop.after(millis, over::tryComplete);
    Suspension suspension = call.suspend().onInterrupt(over::tryComplete);
    over.future().onComplete(done -> suspension.resume(rest -> rest.reply().ok()));
  }

  private void setActiveExpire(Call call) {
    keyspace.setSweeps(call.integer(2) != 0);
    call.reply().ok();
  }

  private static void populate(Call call) {
    long count = Arguments.count(call.arg(2));
    Bytes prefix = (call.size() > 3 ? call.arg(3) : Bytes.of("key")).concat(Bytes.of(":"));
    long longest = call.config().get(NetworkSettings.PROTO_MAX_BULK_LEN);
    int size = call.size() > 4 ? (int) Arguments.integer(call.arg(4), 0, longest) : 0;
    long each = Heap.footprint(size) + prefix.length() + POPULATED_OVERHEAD;
    call.reserve(Math.min(count, Long.MAX_VALUE / 4 / each) * each);
    for (long i = 0; i < count; i++) {
      byte[] value = Bytes.of("value:" + i).toArray();
      StringValue string =
          StringValue.of(Bytes.wrap(size == 0 ? value : Arrays.copyOf(value, size)));
      call.db().load(prefix.concat(Bytes.of(i)), string, Value.NEVER, -1, -1);
    }
    call.reply().ok();
  }
}
