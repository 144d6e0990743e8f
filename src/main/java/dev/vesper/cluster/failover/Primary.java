package dev.vesper.cluster.failover;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.CopyStatus;
import dev.vesper.cluster.link.CopyStatus.Standing;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.shard.Spares;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.engine.Pause;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.client.Clients;
import dev.vesper.replication.ShardReplication;
import dev.vesper.script.Scripting;
import dev.vesper.session.Session;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One term of office as a shard's primary. */
final class Primary {
  /** What all terms of a node work with. */
  record Parts(
      Config config,
      Mesh mesh,
      Ownership ownership,
      Scheduler scheduler,
      Pause pause,
      Clients clients,
      Scripting scripting,
      ShardReplication replication,
      Quorum quorum,
      ShardProposals proposals,
      Absences absences) {}

  private static final Logger LOG = LoggerFactory.getLogger(Primary.class);

  /** After so long without an answer, new commands wait rather than run unconfirmed. */
  private static final long SILENT_TICKS = Quorum.LEASE_NANOS / 1_000_000 / Mesh.TICK_MILLIS;

  private static final Bytes SCRIPT = Bytes.of("SCRIPT");
  private static final Bytes LOAD = Bytes.of("LOAD");

  private final Parts parts;
  private final Mesh mesh;
  private final ShardReplication replication;
  private final Quorum quorum;
  private final long epoch;
  private final long notBefore;
  private final InSyncSet set;
  private final Map<String, Progress> others = new TreeMap<>();
  private List<Progress> awaited = List.of();
  private List<String> lastInSync = List.of();
  private @Nullable Handover handover;
  private long writtenAtTick;
  private boolean begun;

  /** Until that {@link System#nanoTime} an earlier primary may still serve reads. */
  Primary(Parts parts, ShardState state, long notBefore) {
    this.parts = parts;
    this.mesh = parts.mesh();
    this.replication = parts.replication();
    this.quorum = parts.quorum();
    this.epoch = state.epoch();
    this.notBefore = notBefore;
    this.writtenAtTick = replication.lastWrite();
    this.set =
        new InSyncSet(
            state.primary(),
            ClusterSettings.minCopies(parts.config()),
            parts.config().get(ClusterSettings.REPLICAS) + 1,
            this::isFailing);
  }

  long epoch() {
    return epoch;
  }

  /** Whether it may act on the data. */
  boolean hasBegun() {
    return begun;
  }

  /** Brings all in line with this state, which names it. */
  void review(ShardState state) {
    begun |= System.nanoTime() - notBefore >= 0;
    List.copyOf(others.values()).stream()
        .filter(copy -> !state.copies().contains(copy.node))
        .forEach(copy -> unlink(Objects.requireNonNull(others.remove(copy.node))));
    state.copies().stream()
        .filter(node -> !node.equals(state.primary()))
        .forEach(
            node ->
                others.computeIfAbsent(
                    node, id -> new Progress(id, System.nanoTime() - Quorum.LEASE_NANOS)));
    others.values().forEach(this::sendScripts);
    awaited = set.awaited(state, others.values(), writtenAtTick, replication.lastWrite());
    quorum.waitFor(awaited);
    replication.sendGathered(); // so that a silent copy does not starve the others
    if (!state.inSync().equals(lastInSync)) {
      lastInSync = state.inSync();
      LOG.info(
          "In sync in epoch {}: {}.",
          epoch,
          lastInSync.stream().map(NodeInfo::shortId).collect(Collectors.joining(", ")));
    }
    if (handover != null) {
      advance(handover, state);
    }
    if (handover == null || !handover.isUndecided(state)) {
      ShardState next = set.next(state, awaited);
      if (next == null) {
        next = set.nextCopies(state, parts.absences()::isLost, this::spares);
      }
      Optional.ofNullable(next).ifPresent(parts.proposals()::offer);
    }
  }

  void tick() {
    long now = System.nanoTime();
    for (Progress copy : others.values()) {
      copy.tick(writtenAtTick);
      if (copy.isLinked()) {
        copy.stamps.accept(now);
      }
    }
    writtenAtTick = replication.lastWrite();
    if (handover != null) {
      handover.tick();
    }
  }

  /** Why it cannot serve now, or null. */
  @Nullable String trouble(ShardState state) {
    int fewest = ClusterSettings.minCopies(parts.config());
    if (!begun) {
      return "the last primary's lease has not ended";
    } else if (handover != null) {
      return "the primary is handing over";
    } else if (state.inSync().size() < fewest) {
      return "only "
          + state.inSync().size()
          + " of the "
          + fewest
          + " copies that cluster-min-copies asks for is in sync";
    }
    return awaited.stream()
        .filter(
            copy ->
                copy.offset == Progress.NONE || !copy.isLinked() || copy.idleTicks >= SILENT_TICKS)
        .findFirst()
        .map(
            copy ->
                "the copy on node "
                    + NodeInfo.shortId(copy.node)
                    + " does not keep up, and "
                    + (state.inSync().size() > fewest
                        ? "no majority of the voters has agreed to drop it"
                        : "cluster-min-copies needs it"))
        .orElse(null);
  }

  boolean followed(Session session, String node, LongConsumer stamps) {
    Progress copy = others.get(node);
    if (copy != null) {
      unlink(copy);
      copy.session = session;
      copy.stamps = stamps;
      copy.hasScripts = false;
      stamps.accept(System.nanoTime());
    }
    return copy != null;
  }

  /** Tells whether there is more to do than to let replies go. */
  boolean logged(Session session, long offset, long stamp) {
    for (Progress copy : others.values()) {
      if (session.equals(copy.session) && copy.isLinked()) {
        copy.offset = Math.max(copy.offset, offset);
        copy.stamp = stamp - copy.stamp > 0 ? stamp : copy.stamp;
        copy.streams = offset != Progress.NONE;
        replication.acknowledged(session, offset);
        quorum.advance();
        replication.sendIfConfirmed();
        return copy.streams
            && (!copy.hasScripts || handover != null || !lastInSync.contains(copy.node));
      }
    }
    return false;
  }

  /** To this copy, or with an empty id to any. */
  Future<Void> handOver(ShardState state, String successor) {
    Handover next = new Handover(mesh, parts.proposals(), successor);
    String obstacle =
        handover != null || !begun
            ? "A failover is under way"
            : next.obstacle(state, others.values());
    if (obstacle != null) {
      return Future.failedFuture(obstacle);
    }
    handover = next;
    parts.pause().beginForFailover();
    return next.outcome();
  }

  /** No reply that shows the data leaves from now on. */
  void end(@Nullable ShardState state) {
    quorum.close();
    replication.dropReplicas();
    others.values().forEach(this::unlink);
    if (handover != null) {
      parts.pause().endForFailover();
      handover.ended(state);
    }
  }

  private void advance(Handover current, ShardState state) {
    if (!parts.scheduler().isHeld() && quorum.isIdle()) {
      current.drained(state, others.values(), replication.offset());
    }
    if (!current.proceed(state)) {
      handover = null;
      parts.pause().endForFailover();
    }
  }

  /** A snapshot has none, so they follow it in the stream. */
  private void sendScripts(Progress copy) {
    if (copy.streams && !copy.hasScripts && !parts.scheduler().isHeld()) {
      copy.hasScripts = true;
      parts.scripting().loadedScripts().forEach(body -> replication.send(SCRIPT, LOAD, body));
    }
  }

  private boolean isFailing(Progress copy) {
    CopyStatus status = mesh.copyStatus(copy.node);
    return status == null
        || status.leaving()
        || status.standing() == Standing.UNABLE
        || copy.idleTicks > mesh.timeout() / 2
        || (copy.session != null && copy.isLinked() && replication.needsSnapshot(copy.session));
  }

  private List<String> spares() {
    return Spares.of(mesh, Objects.requireNonNull(parts.ownership().metadata()));
  }

  private void unlink(Progress copy) {
    copy.streams = false;
    if (copy.session != null && copy.isLinked()) {
      parts.clients().end(copy.session, Session.State.ABORTED);
    }
  }
}
