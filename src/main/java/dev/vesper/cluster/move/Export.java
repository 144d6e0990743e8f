package dev.vesper.cluster.move;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Uplink;
import dev.vesper.cluster.map.NodeFile;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.map.Transfer;
import dev.vesper.cluster.move.Step.Question;
import dev.vesper.cluster.shard.Proposer;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.write.Shard;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.Persistence.Keeping;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.script.Scripting;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One transfer, at the node that owns its slots.
 *
 * <p>It copies the keys while clients go on using them, and copies again those that change. For the
 * last few it freezes the slots. Once the target has them all durably, this node stores a map that
 * gives the slots away. That write is the moment of the handover: a crash of either side before it
 * leaves the slots here, whole, and one after it leaves them there. With replicas it is an entry of
 * the Raft log, which counts only while both shards have the primaries that began the transfer.
 */
final class Export {
  @FunctionalInterface
  interface Factory {
    Export create(Uplink target, String targetId, BitSet slots);
  }

  private static final long RETRY_MILLIS = 1000;
  private static final String FAILED_OVER = "a shard has changed its primary";
  private static final Logger LOG = LoggerFactory.getLogger(Export.class);

  private final Config config;
  private final Loop loop;
  private final Shard shard;
  private final Scheduler scheduler;
  private final Scripting scripting;
  private final Ownership ownership;
  private final Proposer proposer;
  private final Persistence persistence;
  private final Uplink target;
  private final String targetId;
  private final Transfer transfer;

  /** Of both shards, as it began. */
  private final Map<String, Long> epochs;

  private final Freeze freeze;
  private final Outbox outbox;
  private TargetState targetState = new TargetState(Keeping.NOTHING, 0);

  /** Succeeds when the target has taken every step so far. */
  private Future<Void> answered = Future.succeededFuture();

  /** The snapshots of this node that hold no write which the target's own lacks. */
  private long snapshotsCovered;

  /** From now on, what is frozen stays so. */
  private boolean closing;

  private boolean hasDefined;

  Export(
      Config config,
      Loop loop,
      Shard shard,
      Scheduler scheduler,
      Scripting scripting,
      Ownership ownership,
      Proposer proposer,
      Persistence persistence,
      Uplink target,
      String targetId,
      BitSet slots) {
    this.config = config;
    this.loop = loop;
    this.shard = shard;
    this.scheduler = scheduler;
    this.scripting = scripting;
    this.ownership = ownership;
    this.persistence = persistence;
    this.target = target;
    this.targetId = targetId;
    this.proposer = proposer;
    String source = ownership.shard();
    this.transfer = new Transfer(NodeFile.newId(), source, slots);
    this.epochs = Map.of(source, ownership.epoch(source), targetId, ownership.epoch(targetId));
    this.freeze = new Freeze(ownership, scheduler);
    this.outbox = new Outbox(shard.keyspace(), shard.types(), slots, freeze);
  }

  Transfer transfer() {
    return transfer;
  }

  long sent() {
    return outbox.sent();
  }

  /** Lets go of the value that is being sent. A transfer that is still copying then fails. */
  void close() {
    outbox.close();
  }

  Future<Void> run() {
    shard.writes().addListener(outbox);
    return ask(
            Step.BEGIN,
            List.of(Bytes.of(transfer.source()), Bytes.of(Slots.format(transfer.slots()))))
        .compose(begun -> sendDefinitions())
        .compose(defined -> sendWhile(outbox::isWalking))
        .compose(all -> catchUp())
        .compose(level -> save())
        .compose(saved -> catchUp())
        .compose(level -> finish())
        .andThen(result -> shard.writes().removeListener(outbox))
        .andThen(result -> close())
        .compose(done -> handOver())
        .andThen(result -> freeze.release());
  }

  /** Clients may write as fast as this copies, so it gives up after twice the present backlog. */
  private Future<Void> catchUp() {
    long limit = sent() + 2L * outbox.backlog();
    return sendWhile(() -> outbox.backlog() > Outbox.BATCH_KEYS && sent() < limit);
  }

  /** Sends the keys that have changed so far. */
  private Future<Void> sendBacklog() {
    long limit = sent() + outbox.backlog();
    return sendWhile(() -> outbox.backlog() > 0 && sent() < limit);
  }

  /** The slow part of making the keys durable comes before the freeze. */
  private Future<Void> save() {
    snapshotsCovered = persistence.snapshotsBegun();
    Future<Void> level =
        targetState.savesFor(persistence.keeping())
            ? sendBacklog().compose(sent -> sendCode())
            : Future.succeededFuture();
    return level.compose(sent -> ask(Step.SAVE, List.of(keeping())));
  }

  /** Large keys go first, while only their own slots wait. */
  private Future<Void> finish() {
    closing = true;
    return sendBacklog()
        .compose(level -> turn())
        .compose(
            free -> {
              freeze.add(transfer.slots());
              return sendWhile(() -> outbox.backlog() > 0);
            })
        .compose(empty -> sendCode())
        .compose(loaded -> sync());
  }

  /** A save can begin here while the target answers. */
  private Future<Void> sync() {
    boolean ahead = filesAreAhead();
    return ask(Step.SYNC, List.of(keeping(), Bytes.of(Boolean.toString(ahead))))
        .compose(synced -> turn())
        .compose(free -> !ahead && filesAreAhead() ? sync() : Future.succeededFuture());
  }

  private boolean filesAreAhead() {
    return persistence.keeping() == Keeping.LOG || persistence.snapshotsBegun() != snapshotsCovered;
  }

  private Bytes keeping() {
    return Bytes.of(persistence.keeping().name());
  }

  private List<Bytes> code() {
    List<Bytes> words = new ArrayList<>(scripting.libraries().sources());
    words.add(0, Bytes.of(words.size()));
    words.addAll(scripting.loadedScripts());
    return words;
  }

  private Future<Void> handOver() {
    SlotMap changed = Objects.requireNonNull(ownership.map()).handOver(transfer.slots(), targetId);
    int slot = transfer.slots().nextSetBit(0);
    return Future.<Void>future(done -> commit(changed, done))
        .compose(
            settled ->
                Objects.requireNonNull(ownership.map()).version(slot) < changed.version(slot)
                    ? Future.failedFuture(FAILED_OVER)
                    : Future.succeededFuture());
  }

  /** The slots stay frozen until the disk, or Raft, has said what became of the change. */
  private void commit(SlotMap changed, Promise<Void> done) {
    proposer
        .commit(changed, epochs)
        .onComplete(
            done::complete,
            cause -> {
              LOG.warn(
                  "Cannot store the slot map: {}. The moving slots wait until that works.",
                  Disk.describe(cause));
              loop.after(RETRY_MILLIS, () -> commit(changed, done));
            });
  }

  private Future<Void> sendWhile(BooleanSupplier more) {
    return Future.future(done -> sendNext(more, done));
  }

  private void sendNext(BooleanSupplier more, Promise<Void> done) {
    if (!outbox.isWithinKey() && !closing) {
      freeze.release();
    }
    if (outbox.isWithinKey() || more.getAsBoolean()) {
      turn().compose(free -> send()).onComplete(taken -> sendNext(more, done), done::fail);
    } else {
      done.complete();
    }
  }

  /** A large value's next piece is cut while the target takes the last. */
  private Future<Void> send() {
    Future<Void> earlier = answered;
    Question next = outbox.next();
    if (next != null) {
      ask(next.step(), next.words());
    }
    scheduler.settle();
    return outbox.isWithinKey() ? earlier : answered;
  }

  /** Clients wait for as long as the target goes on answering, and no longer. */
  private Future<Void> sendCode() {
    return ask(Step.CODE, code()).compose(loaded -> sendDefinitions());
  }

  /** They also go ahead of the keys, so that those are indexed as they arrive. */
  private Future<Void> sendDefinitions() {
    List<Bytes> words = new ArrayList<>();
    for (List<Bytes> command : shard.modules().commands()) {
      words.add(Bytes.of(command.size()));
      words.addAll(command);
    }
    // An earlier release does not know the step, and never needs it.
    hasDefined |= !words.isEmpty();
    return hasDefined ? ask(Step.DEFINITIONS, words) : Future.succeededFuture();
  }

  private Future<Void> ask(Step step, List<Bytes> words) {
    Promise<String> answer = Promise.promise();
    target.ask(step.of(transfer, words)).onComplete(answer::tryComplete, answer::tryFail);
    if (freeze.holdsAny()) {
      long patience =
          config.get(ClusterSettings.NODE_TIMEOUT)
              + (step == Step.SYNC ? targetState.millisToSave() : 0);
      loop.after(patience, () -> answer.tryFail("the target took too long"));
    }
    answered =
        answered
            .compose(earlier -> answer.future())
            .map(text -> targetState = TargetState.parse(text))
            .mapEmpty();
    return answered;
  }

  /** A moment between commands, after the sockets' turn. Fails once the transfer is given up. */
  private Future<Void> turn() {
    return Future.<Void>future(polled -> loop.later(polled::complete))
        .compose(polled -> scheduler.betweenCommands())
        .compose(
            free -> {
              if (epochs.entrySet().stream()
                  .anyMatch(each -> ownership.epoch(each.getKey()) != each.getValue())) {
                return Future.failedFuture(FAILED_OVER);
              } else if (outbox.isSpoiled()) {
                return Future.failedFuture("a database was flushed or swapped");
              }
              return isWanted()
                  ? Future.succeededFuture()
                  : Future.failedFuture("the plan has changed");
            });
  }

  /** A target that a later plan drains counts as empty, and may be thrown away at any moment. */
  private boolean isWanted() {
    SlotMap map = Objects.requireNonNull(ownership.map());
    return transfer.slots().stream()
        .allMatch(slot -> ownership.owns(slot) && map.plannedOwner(slot).equals(targetId));
  }
}
