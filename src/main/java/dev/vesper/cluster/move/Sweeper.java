package dev.vesper.cluster.move;

import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.map.Transfer;
import dev.vesper.engine.Server;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Removes the keys of slots that this node neither owns nor expects. */
final class Sweeper {
  private final Server server;
  private final Ownership ownership;
  private @Nullable KeyWalk walk;

  Sweeper(Server server, Ownership ownership) {
    this.server = server;
    this.ownership = ownership;
  }

  boolean isBusy() {
    return walk != null;
  }

  /** Begins again if it is under way. */
  void start() {
    if (walk == null) {
      plan();
    }
    walk = new KeyWalk(server.keyspace());
  }

  private void plan() {
    server.loop().later(() -> server.scheduler().betweenCommands().onSuccess(free -> step()));
  }

  private void step() {
    Transfer incoming = ownership.incoming();
    KeyWalk current = Objects.requireNonNull(walk);
    current.step(
        (database, key) -> {
          int slot = Slots.of(key);
          if (!ownership.owns(slot) && (incoming == null || !incoming.slots().get(slot))) {
            database.drop(key);
            server.keyspace().countChanges(1);
          }
        });
    server.effects().commitOneByOne();
    server.scheduler().settle();
    if (current.isDone()) {
      walk = null;
    } else {
      plan();
    }
  }
}
