package dev.vesper.engine.write;

import dev.vesper.command.DataTypes;
import dev.vesper.command.ModuleStates;
import dev.vesper.command.StrayKeys;
import dev.vesper.config.Config;
import dev.vesper.config.settings.DataSettings;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.pubsub.PubSub;
import dev.vesper.session.BlockedClients;
import dev.vesper.session.WatchedKeys;
import dev.vesper.type.EncodingLimits;

/** One keyspace, and all that follows its writes. */
public final class Shard {
  private final WatchedKeys watches = new WatchedKeys();
  private final BlockedClients blocked = new BlockedClients();
  private final ModuleStates modules = new ModuleStates();
  private final StrayKeys strays = new StrayKeys();
  private final CommitBarrier barrier = new CommitBarrier();
  private final DataTypes types;
  private final Effects effects;
  private final WritePath writes;
  private final Keyspace keyspace;
  private EncodingLimits limits;

  public Shard(Config config, DataTypes types, PubSub pubSub, Effects effects) {
    this.types = types;
    this.effects = effects;
    this.writes =
        new WritePath(watches, blocked, effects, new KeyspaceNotifier(config, pubSub, strays));
    this.keyspace = new Keyspace(config, types.valueTypes(), writes);
    this.limits = DataSettings.limits(config);
    DataSettings.onChange(config, () -> limits = DataSettings.limits(config));
  }

  public Keyspace keyspace() {
    return keyspace;
  }

  public DataTypes types() {
    return types;
  }

  public EncodingLimits limits() {
    return limits;
  }

  public WritePath writes() {
    return writes;
  }

  public Effects effects() {
    return effects;
  }

  public CommitBarrier barrier() {
    return barrier;
  }

  public WatchedKeys watches() {
    return watches;
  }

  public BlockedClients blocked() {
    return blocked;
  }

  public ModuleStates modules() {
    return modules;
  }

  public StrayKeys strays() {
    return strays;
  }

  /** The command under way has changed what is saved with the keys, but is no key. */
  public void changedBesideKeys() {
    keyspace.countChanges(1);
    writes.markWritten();
  }
}
