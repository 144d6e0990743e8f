package dev.vesper.persistence;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS_AND_DELETES;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Loop;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.key.DumpCommands;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.command.spec.KeyFinder;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.command.spec.Secrets;
import dev.vesper.command.spec.Tip;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.resp.RespValue;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Value;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** MIGRATE: sends keys to another server with RESTORE. This one is held meanwhile, as Redis is. */
final class MigrateCommand {
  private static final long DEFAULT_TIMEOUT_MILLIS = 1000;

  private final Vertx vertx;
  private final Loop loop;
  private final ValueFormats formats;

  MigrateCommand(Vertx vertx, Loop loop, ValueFormats formats) {
    this.formats = formats;
    this.loop = loop;
    this.vertx = vertx;
  }

  void register(CommandTable table) {
    table
        .family("generic", Category.KEYSPACE, Category.DANGEROUS)
        .add(
            "migrate host port <key | \"\"> destination-db timeout [COPY] [REPLACE] [AUTH password | AUTH2 username password] [KEYS key [key ...]]",
            -6,
            WRITE)
        .key(3, READS_AND_DELETES)
        .keys(new KeySpec.AfterKeyword("keys", 6, KeySpec.Extent.ALL, READS_AND_DELETES))
        .keysFoundBy(MigrateCommand::findKeys)
        .hides(Secrets.after("auth", 6, 1).and(Secrets.after("auth2", 6, 2)))
        .tips(Tip.NONDETERMINISTIC)
        .runs(this::migrate, "Moves keys to another server.");
  }

  private void migrate(Call call) {
    boolean copy = false;
    boolean replace = false;
    List<Bytes> auth = List.of();
    List<Bytes> named = List.of(call.arg(3));
    for (Options options = Options.of(call, 6); options.hasNext(); ) {
      if (options.take("copy")) {
        copy = true;
      } else if (options.take("replace")) {
        replace = true;
      } else if (options.take("auth")) {
        auth = List.of(Bytes.of("AUTH"), options.next());
      } else if (options.take("auth2")) {
        auth = List.of(Bytes.of("AUTH"), options.next(), options.next());
      } else if (options.take("keys")) {
        if (!call.arg(3).isEmpty()) {
          throw error(
              "When using MIGRATE KEYS option, the key argument must be set to the empty string");
        }
        named = call.argsFrom(options.position());
        break;
      } else {
        throw CommandException.syntax();
      }
    }
    long timeout = call.integer(5);
    long database = call.integer(4);
    List<Bytes> keys = named.stream().distinct().filter(call.db()::contains).toList();
    if (keys.isEmpty()) {
      call.reply().status("NOKEY");
      return;
    }
    RespWriter request = new RespWriter();
    RespWriter restores = restores(call, keys, replace);
    if (!auth.isEmpty()) {
      request.bulks(auth);
    }
    request.bulks(List.of(Bytes.of("SELECT"), Bytes.of(database)));
    MigrateConnection connection =
        new MigrateConnection(vertx, loop, timeout <= 0 ? DEFAULT_TIMEOUT_MILLIS : timeout);
    List<RespValue> replies = new ArrayList<>();
    List<Bytes> toRemove = copy ? List.of() : keys;
    int openingReplies = auth.isEmpty() ? 1 : 2;
    // The keys go only after SELECT has worked, or they would land in the wrong database.
    Future<?> sent =
        connection
            .connect(call.arg(1).toUtf8(), Integers.parse(call.arg(2)))
            .compose(
                open ->
                    connection.send(
                        request.drain(), openingReplies, MigrateCommand::requireSuccess))
            .compose(selected -> connection.send(restores.drain(), keys.size(), replies::add))
            .andThen(result -> connection.close());
    call.suspend()
        .onInterrupt(connection::giveUp)
        .resumeAfter(sent, rest -> finish(rest, toRemove, replies, sent.cause()));
  }

  private RespWriter restores(Call call, List<Bytes> keys, boolean replace) {
    RespWriter out = new RespWriter(new Allowance(call));
    for (Bytes key : keys) {
      long expireAt = call.db().expireAt(key);
      long ttl = expireAt == Value.NEVER ? 0 : Math.max(1, expireAt - call.now());
      Bytes payload =
          DumpCommands.payload(call, formats, Objects.requireNonNull(call.db().read(key)));
      List<Bytes> words =
          List.of(Bytes.of("RESTORE"), key, Bytes.of(ttl), payload, Bytes.of("REPLACE"));
      out.bulks(replace ? words : words.subList(0, 4));
    }
    return out;
  }

  /** Removes exactly the keys that the other server has confirmed. */
  private static void finish(
      Call call, List<Bytes> toRemove, List<RespValue> replies, @Nullable Throwable failure) {
    List<Bytes> effect = new ArrayList<>(List.of(Bytes.of("DEL")));
    for (int i = 0; i < Math.min(toRemove.size(), replies.size()); i++) {
      if (replies.get(i) instanceof RespValue.SimpleString
          && call.db().delete(toRemove.get(i), KeyEvent.DEL)) {
        effect.add(toRemove.get(i));
      }
    }
    if (effect.size() > 1) {
      call.effect(effect.toArray(new Bytes[0]));
    }
    replies.forEach(MigrateCommand::requireSuccess);
    if (failure != null) {
      throw failure instanceof CommandException known
          ? known
          : MigrateConnection.failure("reading to target instance");
    }
    call.reply().ok();
  }

  private static void requireSuccess(RespValue reply) {
    if (!(reply instanceof RespValue.SimpleString)) {
      String text =
          reply instanceof RespValue.SimpleError refusal ? refusal.text() : "an unexpected reply";
      throw error("Target instance replied with error: " + Bytes.ofUtf8(text));
    }
  }

  /** With KEYS, the place of the one key is left empty. */
  private static void findKeys(Bytes[] args, KeyFinder.Found found) {
    int at = 6;
    while (at < args.length && !args[at].is("keys")) {
      at += args[at].is("auth2") ? 3 : args[at].is("auth") ? 2 : 1;
    }
    if (at >= args.length || !args[3].isEmpty()) {
      found.key(3, KeyAccess.READS_AND_DELETES);
    }
    while (++at < args.length) {
      found.key(at, KeyAccess.READS_AND_DELETES);
    }
  }
}
