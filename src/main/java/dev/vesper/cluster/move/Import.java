package dev.vesper.cluster.move;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.command.Effect;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.engine.InternalClient;
import dev.vesper.engine.memory.MemoryGuard;
import dev.vesper.engine.write.Shard;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.keyspace.WriteListener;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.Persistence.Keeping;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbException;
import dev.vesper.type.Value;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One transfer, at the node that its slots go to. No client sees the keys before the handover. */
final class Import implements WriteListener {
  private static final Bytes RESTORE = Bytes.of("RESTORE");
  private static final Bytes ABSTTL = Bytes.of("ABSTTL");

  private final Shard shard;
  private final MemoryGuard memoryGuard;
  private final InternalClient internalClient;
  private final FunctionLibraries libraries;
  private final Ownership ownership;
  private final Persistence persistence;
  private @Nullable Assembly unfinished;

  /** Why the transfer cannot go on, or null. */
  private @Nullable String spoiled;

  /** Whether the last snapshot has all the keys that had come when it was asked for. */
  private boolean saved;

  private boolean defined;

  private boolean changedSinceSave;
  private long snapshotsAtLastKey;

  Import(
      Shard shard,
      MemoryGuard memoryGuard,
      InternalClient internalClient,
      FunctionLibraries libraries,
      Ownership ownership,
      Persistence persistence) {
    this.shard = shard;
    this.memoryGuard = memoryGuard;
    this.internalClient = internalClient;
    this.libraries = libraries;
    this.ownership = ownership;
    this.persistence = persistence;
  }

  TargetState state() {
    return new TargetState(persistence.keeping(), shard.keyspace().memoryUsage());
  }

  /** Between commands. */
  Future<Void> take(Step step, List<Bytes> words) throws RdbException {
    if (spoiled != null) {
      return Future.failedFuture(spoiled);
    } else if ((step == Step.KEYS || step == Step.PIECE) && memoryGuard.isFull()) {
      return Future.failedFuture("the target has reached its memory limit");
    }
    return switch (step) {
      case KEYS -> store(words.iterator()).compose(stored -> copied());
      case PIECE, CONSUMERS, LIFETIME -> assemble(step, words);
      case CODE -> ownership.ownsAny() ? Future.succeededFuture() : loadCode(words);
      case DEFINITIONS -> ownership.ownsAny() ? Future.succeededFuture() : define(words);
      case SAVE -> save(words.get(0), true);
      case SYNC -> save(words.get(0), !saved || (changedSinceSave && words.get(1).is("true")));
      case BEGIN, ACTIVE -> throw new IllegalArgumentException(step.name());
    };
  }

  /** Keys that were in the source's files have to be in this node's, whatever its settings. */
  private Future<Void> save(Bytes sourceKeeping, boolean snapshotIsDue) {
    if (persistence.keeping() == Keeping.LOG) {
      return persistence.makeDurable().compose(durable -> copied());
    } else if (!snapshotIsDue || !state().savesFor(Keeping.valueOf(sourceKeeping.toString()))) {
      return Future.succeededFuture();
    }
    saved = true;
    changedSinceSave = false;
    return persistence.makeDurable();
  }

  private Future<Void> assemble(Step step, List<Bytes> words) {
    Assembly value = new Assembly(shard.keyspace(), shard.types(), internalClient, words);
    List<Bytes> rest = words.subList(2, words.size());
    unfinished = step == Step.LIFETIME ? null : value;
    Future<Void> taken =
        switch (step) {
          case PIECE -> value.add(rest);
          case CONSUMERS -> value.setDetails(rest);
          default -> value.setLifetime(Integers.parse(rest.get(0)));
        };
    return taken
        .compose(done -> logged())
        .compose(
            done -> {
              // A snapshot that began meanwhile has only a part of the value.
              saved &= persistence.snapshotsBegun() == snapshotsAtLastKey;
              return spoiled == null ? Future.succeededFuture() : Future.failedFuture(spoiled);
            });
  }

  /** The slots must not change hands while a replica that could be elected lacks their keys. */
  private Future<Void> copied() {
    return shard.barrier().isReplicated() ? logged() : Future.succeededFuture();
  }

  /** Or the whole value could pile up in the log's buffer. */
  private Future<Void> logged() {
    Promise<Void> logged = Promise.promise();
    shard
        .barrier()
        .await(
            error -> logged.complete(null, error == null ? null : new IOException(error.line())));
    return logged.future();
  }

  private Future<Void> store(Iterator<Bytes> words) throws RdbException {
    unfinished = null;
    changedSinceSave = true;
    snapshotsAtLastKey = persistence.snapshotsBegun();
    try {
      while (words.hasNext()) {
        store(words.next(), words);
      }
    } finally {
      shard.effects().commitOneByOne();
      memoryGuard.makeRoom();
    }
    return Future.succeededFuture();
  }

  private void store(Bytes key, Iterator<Bytes> words) throws RdbException {
    Keyspace keyspace = shard.keyspace();
    for (Database database : keyspace.databases()) {
      if (database.size() > 0 && database.holds(key)) {
        database.drop(key);
      }
    }
    for (long left = Integers.parse(words.next()); left > 0; left--) {
      Database database = keyspace.database((int) Integers.parse(words.next()));
      long expireAt = Integers.parse(words.next());
      Bytes payload = words.next();
      Value value = DumpPayload.decode(shard.types().formats(), payload, shard.limits());
      if (!database.load(key, value, expireAt, -1, -1)) {
        value.release();
      }
      shard.modules().arrived(database, key);
      shard
          .effects()
          .add(
              database.index(),
              Effect.Audience.ALL,
              RESTORE,
              key,
              Bytes.of(expireAt == Value.NEVER ? 0 : expireAt),
              payload,
              ABSTTL);
    }
    keyspace.countChanges(1);
  }

  private Future<Void> define(List<Bytes> words) {
    List<List<Bytes>> wanted = new ArrayList<>();
    for (int at = 0; at < words.size(); ) {
      int end = at + 1 + (int) Integers.parse(words.get(at));
      wanted.add(words.subList(at + 1, end));
      at = end;
    }
    defined = true;
    if (wanted.equals(shard.modules().commands())) {
      return Future.succeededFuture();
    }
    changedSinceSave = true;
    return internalClient.run(
        Stream.concat(shard.modules().removal().stream(), wanted.stream())
            .map(Effect::of)
            .toList());
  }

  private Future<Void> loadCode(List<Bytes> words) {
    long count = Integers.parse(words.get(0));
    List<Bytes> before = libraries.sources();
    List<Effect> commands = new ArrayList<>(List.of(Effect.of("FUNCTION").and("FLUSH")));
    if (!defined) {
      // The source has none, so these are left from a time when this node had slots.
      shard.modules().removal().forEach(command -> commands.add(Effect.of(command)));
    }
    for (int i = 1; i < words.size(); i++) {
      commands.add(Effect.of(i <= count ? "FUNCTION" : "SCRIPT").and("LOAD").and(words.get(i)));
    }
    return internalClient
        .run(commands)
        .andThen(loaded -> changedSinceSave |= !libraries.sources().equals(before));
  }

  @Override
  public void changed(Database database, Bytes key, KeyEvent event) {
    if (!event.isByCommand() && unfinished != null && unfinished.hasLost(key)) {
      spoiled = "the target evicted a large key before it was whole";
    }
  }

  @Override
  public void replaced(Database database) {
    spoiled = "a database was flushed or swapped on the target";
  }
}
