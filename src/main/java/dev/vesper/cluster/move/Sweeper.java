package dev.vesper.cluster.move;

import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.map.Transfer;
import dev.vesper.command.Loop;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.write.Shard;
import org.jspecify.annotations.Nullable;

/** Removes the keys of slots that this node neither owns nor expects. */
final class Sweeper {
  private final Loop loop;
  private final Shard shard;
  private final Scheduler scheduler;
  private final Ownership ownership;
  private @Nullable KeyWalk walk;
  private boolean planned;

  Sweeper(Loop loop, Shard shard, Scheduler scheduler, Ownership ownership) {
    this.loop = loop;
    this.shard = shard;
    this.scheduler = scheduler;
    this.ownership = ownership;
  }

  boolean isBusy() {
    return walk != null;
  }

  /** Begins again if it is under way. */
  void start() {
    walk = new KeyWalk(shard.keyspace());
    plan();
  }

  void stop() {
    walk = null;
  }

  private void plan() {
    if (!planned) {
      planned = true;
      loop.later(() -> scheduler.betweenCommands().onSuccess(free -> step()));
    }
  }

  private void step() {
    Transfer incoming = ownership.incoming();
    KeyWalk current = walk;
    planned = false;
    if (current == null) {
      return;
    }
    current.step(
        (database, key) -> {
          int slot = Slots.of(key);
          if (!ownership.owns(slot) && (incoming == null || !incoming.slots().get(slot))) {
            database.drop(key);
            shard.keyspace().countChanges(1);
          }
        });
    shard.effects().commitOneByOne();
    scheduler.settle();
    if (current.isDone()) {
      walk = null;
    } else {
      plan();
    }
  }
}
