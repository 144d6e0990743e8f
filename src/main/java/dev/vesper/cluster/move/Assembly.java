package dev.vesper.cluster.move;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.DataTypes;
import dev.vesper.command.Effect;
import dev.vesper.engine.InternalClient;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.type.Value;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A {@link LargeValue} at the target. Its pieces run as commands, and are logged as those. */
final class Assembly {
  private final DataTypes types;
  private final InternalClient client;
  private final Database database;
  private final Bytes key;

  /** Takes the first two words of a step. */
  Assembly(Keyspace keyspace, DataTypes types, InternalClient client, List<Bytes> words) {
    this.types = types;
    this.client = client;
    this.database = keyspace.database((int) Integers.parse(words.get(0)));
    this.key = words.get(1).copy();
  }

  /** Whether that key is this one, and what had come of it is gone. */
  boolean hasLost(Bytes removed) {
    return removed.equals(key) && !database.holds(key);
  }

  Future<Void> add(List<Bytes> words) {
    List<Effect> commands = new ArrayList<>();
    for (int at = 0; at < words.size(); ) {
      int end = at + 1 + (int) Integers.parse(words.get(at));
      commands.add(Effect.of(words.get(at + 1).toString()).and(words.subList(at + 2, end)));
      at = end;
    }
    return run(commands);
  }

  Future<Void> setDetails(List<Bytes> words) {
    Value value = Objects.requireNonNull(database.write(key));
    types.of(value).setDetails(value, words);
    database.changedQuietly(key, value);

    return Future.succeededFuture();
  }

  Future<Void> setLifetime(long expireAt) {
    return expireAt == Value.NEVER
        ? Future.succeededFuture()
        : run(List.of(Effect.of("PEXPIREAT").and(key).and(expireAt)));
  }

  private Future<Void> run(List<Effect> commands) {
    List<Effect> all = new ArrayList<>(List.of(Effect.of("SELECT").and(database.index())));
    all.addAll(commands);
    return client.run(all);
  }
}
