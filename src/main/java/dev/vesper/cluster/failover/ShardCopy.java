package dev.vesper.cluster.failover;

import dev.vesper.cluster.link.CopyStatus;
import dev.vesper.cluster.link.CopyStatus.Standing;
import dev.vesper.cluster.link.NodeInfo;
import dev.vesper.cluster.map.NodeFile;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.shard.Duty;
import dev.vesper.command.Call;
import dev.vesper.command.Loop;
import dev.vesper.engine.CallListener;
import dev.vesper.persistence.Persistence;
import dev.vesper.session.Session;
import io.vertx.core.Future;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's copy of a shard: primary, replica or spare, as the metadata says.
 *
 * <p>What the metadata forbids stops at once. What it allows begins only when it is on the disk, so
 * that a restart cannot take the node back to an epoch whose primary would overwrite later writes.
 */
final class ShardCopy implements Duty, CallListener {
  /** What else follows the office. */
  interface Office {
    /** The node may act on the data. */
    void begun();

    /** Completes when nothing writes to the data any more. */
    Future<?> ended();

    /** Commands that wait should look again. */
    void changed();
  }

  private static final Logger LOG = LoggerFactory.getLogger(ShardCopy.class);

  private final Primary.Parts parts;
  private final Loop loop;
  private final Ownership ownership;
  private final Persistence persistence;
  private final IntactMark mark;
  private final Following following;
  private final Election election;
  private final Office office;
  private final long mostLag;
  private final String process = NodeFile.newId();
  private CopyStatus published = new CopyStatus(process, 0, Standing.UNABLE, 0, false);
  private Status status = Status.REFUSING;
  private String trouble = "the cluster is forming";
  private @Nullable Primary primary;
  private boolean loaded;
  private boolean steppingDown;
  private boolean leaving;
  private boolean congested;
  private boolean reviewPlanned;
  private long endedEpoch;
  private long troubledTicks;

  /** While the copies lack so many bytes of the stream, commands wait. */
  ShardCopy(
      Primary.Parts parts,
      Loop loop,
      Persistence persistence,
      IntactMark mark,
      Following following,
      Election election,
      Office office,
      long mostLag) {
    this.parts = parts;
    this.loop = loop;
    this.ownership = parts.ownership();
    this.persistence = persistence;
    this.mark = mark;
    this.following = following;
    this.election = election;
    this.office = office;
    this.mostLag = mostLag;
  }

  CopyStatus published() {
    return published;
  }

  /** Whether keys may expire or be evicted here. */
  boolean actsOnData() {
    return primary != null && primary.hasBegun();
  }

  void loaded() {
    loaded = true;
    review();
  }

  void setLeaving(boolean on) {
    leaving = on;
    reviewSoon();
  }

  /** To this copy, or with an empty id to any. */
  Future<Void> handOver(String successor) {
    ShardState state = ownership.shardState();
    if (primary == null || state == null) {
      return Future.failedFuture("The shard's primary has changed");
    }
    Future<Void> outcome = primary.handOver(state, successor);
    review();
    return outcome;
  }

  void tick() {
    ShardState state = ownership.shardState();
    if (state != null && !ownership.hasStored(state)) {
      ownership.store();
    }
    troubledTicks = trouble.isEmpty() ? 0 : troubledTicks + 1;
    Optional.ofNullable(primary).ifPresent(Primary::tick);
    following.tick();
    election.tick();
    review();
  }

  void reviewSoon() {
    if (!reviewPlanned) {
      reviewPlanned = true;
      loop.submit(
          () -> {
            reviewPlanned = false;
            review();
            parts.scheduler().turn();
          });
    }
  }

  /** Not during a command. */
  void review() {
    ShardState state = ownership.shardState();
    if (persistence.shutdown().hasEnded()) {
      return;
    } else if (persistence.aof().isDamaged()) {
      mark.remove();
    }
    following.leaveAllBut(state);
    if (primary != null && (state == null || state.epoch() != primary.epoch() || !isAble())) {
      stepDown(primary, state);
    }
    if (state != null && loaded && !steppingDown) {
      act(state);
    }
    CopyStatus latest = describe(state, judge(state));
    if (!latest.equals(published)) {
      published = latest;
      parts.mesh().announce();
    }
  }

  private void act(ShardState state) {
    boolean stored = ownership.hasStored(state);
    boolean named = isNamed(state);
    if (primary == null
        && named
        && state.epoch() != endedEpoch
        && isAble()
        && troubledTicks <= parts.mesh().timeout()) {
      if (!mark.isWritten()) {
        mark.write(this::reviewSoon);
      } else if (stored && !parts.scheduler().isHeld()) {
        takeOffice(state);
      }
    } else if (primary == null) {
      // A proposal to end its office may be under way.
      endedEpoch = named ? state.epoch() : endedEpoch;
      election.review(state, describe(state, false));
      if (stored) {
        following.follow(state);
      }
    }
    if (primary != null) {
      boolean hadBegun = primary.hasBegun();
      primary.review(state);
      if (!hadBegun && primary.hasBegun()) {
        office.begun();
      }
    }
  }

  private void takeOffice(ShardState state) {
    LOG.info(
        "This node is the primary of shard {} in epoch {}.",
        NodeInfo.shortId(state.id()),
        state.epoch());
    long notBefore = state.handedOver() ? System.nanoTime() : following.promisedUntil();
    parts.replication().lead();
    primary = new Primary(parts, state, notBefore);
    loop.after((notBefore - System.nanoTime()) / 1_000_000 + 1, this::reviewSoon);
  }

  /** A command that is under way still adds to the stream, so the role changes only after it. */
  private void stepDown(Primary ended, @Nullable ShardState state) {
    String why = persistence.aof().trouble();
    if (why != null) {
      LOG.warn("This node gives up being the primary, as it cannot write its log: {}.", why);
    } else {
      LOG.info("This node is no longer the primary. Its epoch {} has ended.", ended.epoch());
    }
    primary = null;
    endedEpoch = ended.epoch();
    steppingDown = true;
    ended.end(state);
    office
        .ended()
        .transform(quiet -> parts.scheduler().betweenCommands())
        .onComplete(
            free -> {
              parts.replication().standBy();
              steppingDown = false;
              reviewSoon();
            });
  }

  /** Sets what becomes of commands. Tells whether clients are served, or soon will be. */
  private boolean judge(@Nullable ShardState state) {
    Status before = status;
    boolean answerable =
        ownership.metadata() == null || steppingDown || (state != null && isNamed(state));
    trouble = answerable ? Objects.requireNonNullElse(findTrouble(state), "") : "";
    if (!answerable) {
      status = Status.NOT_PRIMARY;
    } else if (trouble.isEmpty()) {
      status = Status.SERVING;
    } else {
      boolean lasts = ownership.metadata() == null || troubledTicks > parts.mesh().timeout();
      status = lasts ? Status.REFUSING : Status.WAITING;
    }
    troubledTicks = trouble.isEmpty() || ownership.metadata() == null ? 0 : troubledTicks;
    if (status == Status.REFUSING && before != Status.REFUSING) {
      LOG.warn("The shard refuses commands: {}.", trouble);
      parts.quorum().giveUp();
    } else if (status == Status.SERVING && before == Status.REFUSING) {
      LOG.info("The shard serves commands.");
    }
    if (status != before || (congested && parts.quorum().lag() <= mostLag)) {
      congested = false;
      office.changed();
    }
    return status == Status.SERVING
        || (status == Status.WAITING && published.standing() == Standing.SERVING);
  }

  private @Nullable String findTrouble(@Nullable ShardState state) {
    if (primary != null && state != null) {
      return primary.trouble(state);
    } else if (ownership.metadata() == null) {
      return "the cluster is forming";
    }
    return persistence.aof().trouble() == null
        ? "the shard is changing its primary"
        : "the primary cannot write its log";
  }

  private CopyStatus describe(@Nullable ShardState state, boolean serves) {
    Standing standing;
    if (primary != null) {
      standing = serves ? Standing.SERVING : Standing.LEADING;
    } else if (!isAble() || steppingDown) {
      standing = Standing.UNABLE;
    } else {
      standing = mark.isIntact() ? Standing.INTACT : Standing.DOUBTFUL;
    }
    boolean stored = state != null && ownership.hasStored(state);
    return new CopyStatus(
        process,
        state != null && stored ? state.epoch() : 0,
        standing,
        state != null && !state.hasPrimary() && parts.replication().position() != null
            ? parts.replication().offset()
            : 0,
        leaving);
  }

  private boolean isNamed(ShardState state) {
    return state.process().equals(process);
  }

  private boolean isAble() {
    return loaded && !persistence.loading().isUnderWay() && persistence.aof().isSound();
  }

  @Override
  public Status status() {
    if (status == Status.SERVING && parts.quorum().lag() > mostLag) {
      congested = true;
      return Status.WAITING;
    }
    return status;
  }

  @Override
  public String trouble() {
    return trouble;
  }

  @Override
  public boolean hasCopy() {
    return mark.isIntact();
  }

  @Override
  public boolean followed(Session session, String node, long epoch, LongConsumer stamps) {
    return primary != null && primary.epoch() == epoch && primary.followed(session, node, stamps);
  }

  @Override
  public void logged(Session session, long offset, long stamp) {
    if (primary != null
        && (primary.logged(session, offset, stamp) || congested || status != Status.SERVING)) {
      reviewSoon();
    }
  }

  /** A replica's own replies are possibly stale, and wait for nobody. */
  @Override
  public void finished(Call call, long nanos) {
    if (status != Status.NOT_PRIMARY
        && !call.session().isInternal()
        && Duty.concerns(call.command(), call.words())) {
      call.session().replies().markAsData();
    }
  }
}
