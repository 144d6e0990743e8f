package dev.vesper.cluster.failover;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.shard.Proposer;
import dev.vesper.command.Command;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.check.CommandCheck;
import dev.vesper.engine.check.Interceptor;
import dev.vesper.engine.check.Interceptor.Verdict;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.session.Session;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a node out of its shard before it stops, so that no other node's client notices. A primary
 * hands over, and any copy waits to be dropped.
 */
final class Departure implements Interceptor {
  private static final Logger LOG = LoggerFactory.getLogger(Departure.class);
  private static final long POLL_MILLIS = 25;

  /** For the commands that were sent here before their nodes heard of the handover. */
  private static final long LINGER_MILLIS = 500;

  private final Config config;
  private final Loop loop;
  private final Scheduler scheduler;
  private final CommandCheck check;
  private final Ownership ownership;
  private final Proposer proposer;
  private final ShardCopy copy;
  private @Nullable Future<Void> left;

  Departure(
      Config config,
      Loop loop,
      Scheduler scheduler,
      CommandCheck check,
      Ownership ownership,
      Proposer proposer,
      ShardCopy copy) {
    this.config = config;
    this.loop = loop;
    this.scheduler = scheduler;
    this.check = check;
    this.ownership = ownership;
    this.proposer = proposer;
    this.copy = copy;
  }

  /** Always succeeds, within about {@code cluster-node-timeout}. */
  Future<Void> leave() {
    if (left == null) {
      long patience = config.get(ClusterSettings.NODE_TIMEOUT);
      Promise<Void> done = Promise.promise();
      left = done.future().andThen(out -> loop.after(patience, this::stay));
      loop.after(patience, done::tryComplete);
      loop.submit(() -> begin(done));
    }
    return left;
  }

  private void begin(Promise<Void> done) {
    copy.setLeaving(true);
    if (copy.published().leads()) {
      copy.handOver("")
          .onComplete(
              handed -> loop.after(LINGER_MILLIS, () -> awaitDrop(done)),
              cause -> {
                LOG.warn("Stopping without a handover: {}.", Disk.describe(cause));
                done.tryComplete();
              });
    } else {
      awaitDrop(done);
    }
  }

  private void awaitDrop(Promise<Void> done) {
    ShardState state = ownership.shardState();
    if (state == null
        || !state.hasPrimary()
        || !state.inSync().contains(ownership.id())
        || state.inSync().size() <= ClusterSettings.minCopies(config)
        || !proposer.hasMajority()) {
      done.tryComplete();
    } else if (!done.future().isComplete()) {
      loop.after(POLL_MILLIS, () -> awaitDrop(done));
    }
  }

  /** The server is still running, so it has failed to save. */
  private void stay() {
    scheduler
        .betweenCommands()
        .onSuccess(
            free -> {
              left = null;
              copy.setLeaving(false);
            });
  }

  /** SHUTDOWN waits for it, unless it says NOW, or has to cut a script short. */
  @Override
  public Verdict intercept(Session session, @Nullable Command command, Bytes[] args) {
    if (command == null
        || !command.name().equals("shutdown")
        || scheduler.isHeld()
        || Stream.of(args)
            .skip(1)
            .anyMatch(word -> !(word.is("save") || word.is("nosave") || word.is("force")))
        || !check.admits(session, command, args)
        || leave().isComplete()) {
      return Verdict.HERE;
    }
    leave().onComplete(out -> scheduler.releaseStalled());
    return Verdict.STALL;
  }
}
