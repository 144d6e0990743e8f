package dev.vesper.cluster.move;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Node;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.map.Transfer;
import dev.vesper.cluster.shard.Primaries;
import dev.vesper.cluster.shard.Proposer;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.command.StrayKeys;
import dev.vesper.engine.Engine;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.write.WritePath;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.rdb.RdbException;
import dev.vesper.script.Scripting;
import io.vertx.core.Future;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries out this node's part of the plan: one transfer at a time, out or in. */
public final class Mover implements StrayKeys.Source {
  private static final Logger LOG = LoggerFactory.getLogger(Mover.class);

  /** Each transfer walks all keys, so it takes many slots. They freeze together, so not all. */
  private static final int SLOTS_PER_TRANSFER = 2048;

  private static final String BUSY = "the target is busy with another transfer";
  private static final String YES = "yes";

  private final Scheduler scheduler;
  private final WritePath writes;
  private final Export.Factory exports;
  private final Supplier<Import> imports;
  private final Primaries primaries;
  private final Ownership ownership;
  private final Persistence persistence;
  private final Sweeper sweeper;
  private @Nullable Export export;

  /** Null also for a transfer that was coming in before a restart. */
  private @Nullable Import arriving;

  /** The last step that has come in. Each waits for the one before it. */
  private Future<String> taking = Future.succeededFuture("");

  private BitSet owned = new BitSet();
  private boolean started;
  private boolean asking;
  private int rest;
  private long keysSent;
  private String trouble = "";

  private Mover(
      Scheduler scheduler,
      WritePath writes,
      Primaries primaries,
      Ownership ownership,
      Persistence persistence,
      Sweeper sweeper,
      Export.Factory exports,
      Supplier<Import> imports) {
    this.scheduler = scheduler;
    this.writes = writes;
    this.primaries = primaries;
    this.ownership = ownership;
    this.persistence = persistence;
    this.sweeper = sweeper;
    this.exports = exports;
    this.imports = imports;
    ownership.onChange(this::mapChanged);
    persistence
        .shutdown()
        .ended()
        .onComplete(end -> Optional.ofNullable(export).ifPresent(Export::close));
  }

  public static Mover create(
      Engine engine,
      Scripting scripting,
      Primaries primaries,
      Proposer proposer,
      Ownership ownership,
      Persistence persistence) {
    FunctionLibraries libraries = scripting.libraries();
    return new Mover(
        engine.scheduler(),
        engine.shard().writes(),
        primaries,
        ownership,
        persistence,
        new Sweeper(engine.loop(), engine.shard(), engine.scheduler(), ownership),
        (target, id, slots) ->
            new Export(
                engine.config(),
                engine.loop(),
                engine.shard(),
                engine.scheduler(),
                scripting,
                ownership,
                proposer,
                persistence,
                target,
                id,
                slots),
        () ->
            new Import(
                engine.shard(),
                engine.memory(),
                engine.internalClient(),
                libraries,
                ownership,
                persistence));
  }

  /**
   * The data is loaded, and this node is its shard's primary. It may have keys of slots that left
   * just before, or that never arrived.
   */
  public void start() {
    started = true;
    if (ownership.map() != null) {
      sweeper.start();
      mapChanged();
    }
  }

  /**
   * This node is not the primary. Its epoch has ended or is about to, and with it any transfer.
   * Completes when none writes to the data any more.
   */
  public Future<?> stop() {
    started = false;
    sweeper.stop();
    Optional.ofNullable(export).ifPresent(Export::close);
    if (ownership.incoming() != null) {
      endImport();
    }
    return taking;
  }

  @Override
  public boolean owns(Bytes key) {
    return ownership.owns(Slots.of(key));
  }

  @Override
  public boolean hasStrays() {
    return sweeper.isBusy() || ownership.incoming() != null || !taking.isComplete();
  }

  public boolean isSweeping() {
    return sweeper.isBusy();
  }

  /** How many keys this node has sent since it started. */
  public long keysSent() {
    return keysSent + (export == null ? 0 : export.sent());
  }

  /** Why this node's last transfer failed, or empty. */
  public String trouble() {
    return trouble;
  }

  private void mapChanged() {
    if (started) {
      BitSet lost = owned;
      owned = Objects.requireNonNull(ownership.map()).slotsOf(ownership.shard());
      lost.andNot(owned);
      Transfer incoming = ownership.incoming();
      if (!lost.isEmpty()) {
        sweeper.start();
      }
      if (incoming != null && incoming.slots().stream().allMatch(ownership::owns)) {
        endImport();
      }
    }
  }

  public void tick() {
    SlotMap map = ownership.map();
    Transfer incoming = ownership.incoming();
    if (!started || map == null || persistence.loading().isUnderWay()) {
      return;
    }
    if (incoming != null) {
      askAfter(map, incoming);
    }
    if (export == null && arriving == null && --rest < 0) {
      beginExport(map);
    }
  }

  private void beginExport(SlotMap map) {
    BitSet leaving = map.misplaced();
    leaving.and(owned);
    String target =
        leaving.stream()
            .mapToObj(map::plannedOwner)
            .distinct()
            .filter(id -> primaries.of(id) != null)
            .findFirst()
            .orElse(null);
    if (target == null) {
      trouble = leaving.isEmpty() ? "" : "the target is down";
      return;
    }
    leaving.and(map.plannedFor(target));
    BitSet slots =
        leaving.stream().limit(SLOTS_PER_TRANSFER).collect(BitSet::new, BitSet::set, BitSet::or);
    Node node = Objects.requireNonNull(primaries.of(target));
    Export begun = exports.create(node.uplink(), target, slots);
    export = begun;
    begun.run().onComplete(result -> exported(begun, node, result.cause()));
  }

  private void exported(Export ended, Node target, @Nullable Throwable failure) {
    export = null;
    keysSent += ended.sent();
    String cause = failure == null ? "" : Disk.describe(failure);
    if (failure == null) {
      LOG.info("Moved slots {} to {}.", Slots.format(ended.transfer().slots()), target);
    } else if (!cause.equals(BUSY) && !cause.equals(trouble)) {
      LOG.warn("Could not move slots to {}: {}. Trying again.", target, cause);
    }
    trouble = cause.equals(BUSY) ? "" : cause;
    // Two nodes that send to each other must not be busy in step for ever.
    rest = failure == null ? 0 : ThreadLocalRandom.current().nextInt(cause.equals(BUSY) ? 3 : 8);
  }

  /**
   * Only the source knows whether it has handed the slots over, so their keys stay until it says.
   * Its map comes ahead of its answer.
   */
  private void askAfter(SlotMap map, Transfer incoming) {
    Node source = primaries.of(incoming.source());
    if (!map.owner(incoming.slots().nextSetBit(0)).equals(incoming.source())) {
      abandon(incoming);
    } else if (source != null && !asking) {
      asking = true;
      source
          .uplink()
          .ask(Step.ACTIVE.of(incoming, List.of()))
          .onComplete(
              answer -> {
                asking = false;
                if (answer.succeeded() && !answer.result().equals(YES)) {
                  abandon(incoming);
                }
              });
    }
  }

  private void abandon(Transfer transfer) {
    if (transfer.equals(ownership.incoming())) {
      endImport();
      sweeper.start();
      if (!taking.isComplete()) {
        // A piece that is still running can leave a key behind the sweep.
        taking.onComplete(ended -> sweepIfStarted());
      }
    }
  }

  private void sweepIfStarted() {
    if (started) {
      sweeper.start();
    }
  }

  private void endImport() {
    if (arriving != null) {
      writes.removeListener(arriving);
      arriving = null;
    }
    // Should this write fail, a restart merely asks the source again.
    ownership.setIncoming(null);
  }

  /** Answers another node's {@link Step}. */
  public Future<String> answer(List<Bytes> question) {
    Step step = Step.valueOf(question.get(0).toString());
    String id = question.get(1).toString();
    List<Bytes> words = question.subList(2, question.size());
    if (step == Step.ACTIVE && !started && ownership.metadata() != null) {
      // A handover that an earlier run has proposed can take effect until the epoch ends.
      return Future.failedFuture("not the primary");
    } else if (step == Step.ACTIVE) {
      return Future.succeededFuture(
          export != null && export.transfer().id().equals(id) ? YES : "no");
    } else if (step == Step.BEGIN) {
      return beginImport(
          new Transfer(id, words.get(0).toString(), Slots.parse(words.get(1).toString())));
    }
    taking =
        taking
            .transform(earlier -> scheduler.betweenCommands())
            .compose(free -> take(id, step, words));
    return taking;
  }

  private Future<String> beginImport(Transfer transfer) {
    SlotMap map = ownership.map();
    if (!started || persistence.loading().isUnderWay() || export != null || hasStrays()) {
      return Future.failedFuture(BUSY);
    } else if (map == null
        || !transfer.slots().stream().allMatch(slot -> map.owner(slot).equals(transfer.source()))) {
      return Future.failedFuture("the slots are another node's");
    }
    Import begun = imports.get();
    arriving = begun;
    writes.addListener(begun);
    return ownership.setIncoming(transfer).map(stored -> begun.state().format());
  }

  private Future<String> take(String id, Step step, List<Bytes> words) {
    Transfer incoming = ownership.incoming();
    if (persistence.shutdown().hasEnded()
        || arriving == null
        || incoming == null
        || !incoming.id().equals(id)) {
      return Future.failedFuture("the target has given the transfer up");
    }
    Import current = arriving;
    try {
      return current.take(step, words).map(taken -> current.state().format());
    } catch (RdbException | RuntimeException | OutOfMemoryError e) {
      return Future.failedFuture(e);
    }
  }
}
