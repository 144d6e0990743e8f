package dev.vesper.cluster.move;

import dev.vesper.cluster.map.Ownership;
import dev.vesper.command.Effect;
import dev.vesper.command.Effects;
import dev.vesper.command.Errand;
import dev.vesper.command.KeyListener;
import dev.vesper.command.Server;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.persistence.Persistence;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbException;
import dev.vesper.type.Bytes;
import dev.vesper.type.Integers;
import dev.vesper.type.Value;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** One transfer, at the node that its slots go to. No client sees the keys before the handover. */
final class Import implements KeyListener {
  private static final Bytes RESTORE = Bytes.of("RESTORE");
  private static final Bytes ABSTTL = Bytes.of("ABSTTL");

  private final Server server;
  private final Ownership ownership;
  private final Persistence persistence;
  private boolean spoiled;

  Import(Server server, Ownership ownership, Persistence persistence) {
    this.server = server;
    this.ownership = ownership;
    this.persistence = persistence;
  }

  /** Between commands. */
  Future<Void> take(Step step, List<Bytes> words) throws RdbException {
    if (spoiled) {
      return Future.failedFuture("a database was flushed or swapped on the target");
    }
    return switch (step) {
      case KEYS -> store(words.iterator());
      case CODE -> ownership.ownsAny() ? Future.succeededFuture() : loadCode(words);
      case SAVE -> persistence.makeDurable();
      case SYNC -> persistence.syncLog();
      case BEGIN, ACTIVE -> throw new IllegalArgumentException(step.name());
    };
  }

  private Future<Void> store(Iterator<Bytes> words) throws RdbException {
    if (server.memory().isFull()) {
      return Future.failedFuture("the target has reached its memory limit");
    }
    try {
      while (words.hasNext()) {
        store(words.next(), words);
      }
    } finally {
      server.effects().commitOneByOne();
      server.memory().makeRoom();
    }
    return Future.succeededFuture();
  }

  private void store(Bytes key, Iterator<Bytes> words) throws RdbException {
    Keyspace keyspace = server.keyspace();
    for (Database database : keyspace.databases()) {
      if (database.size() > 0 && database.holds(key)) {
        database.drop(key);
      }
    }
    for (long left = Integers.parse(words.next()); left > 0; left--) {
      Database database = keyspace.database((int) Integers.parse(words.next()));
      long expireAt = Integers.parse(words.next());
      Bytes payload = words.next();
      database.load(key, DumpPayload.decode(payload, server.encodingLimits()), expireAt, -1, -1);
      server
          .effects()
          .add(
              database.index(),
              Effects.Audience.ALL,
              RESTORE,
              key,
              Bytes.of(expireAt == Value.NEVER ? 0 : expireAt),
              payload,
              ABSTTL);
    }
    keyspace.countChanges(1);
  }

  private Future<Void> loadCode(List<Bytes> words) {
    long libraries = Integers.parse(words.get(0));
    List<Effect> commands = new ArrayList<>(List.of(Effect.of("FUNCTION").and("FLUSH")));
    for (int i = 1; i < words.size(); i++) {
      commands.add(Effect.of(i <= libraries ? "FUNCTION" : "SCRIPT").and("LOAD").and(words.get(i)));
    }
    return Errand.run(server, commands);
  }

  @Override
  public void changed(Bytes key, boolean byCommand) {}

  @Override
  public void replaced() {
    spoiled = true;
  }
}
