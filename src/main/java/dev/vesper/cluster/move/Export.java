package dev.vesper.cluster.move;

import dev.vesper.cluster.link.Uplink;
import dev.vesper.cluster.map.NodeFile;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.map.Transfer;
import dev.vesper.command.KeyListener;
import dev.vesper.command.Server;
import dev.vesper.config.ClusterSettings;
import dev.vesper.keyspace.Database;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.type.Bytes;
import dev.vesper.type.Value;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One transfer, at the node that owns its slots.
 *
 * <p>It copies the keys while clients go on using them, and copies again those that change. For the
 * last few it freezes the slots. Once the target has them all durably, this node stores a map that
 * gives the slots away. That write is the moment of the handover: a crash of either side before it
 * leaves the slots here, whole, and one after it leaves them there.
 */
final class Export implements KeyListener {
  private static final int BATCH_KEYS = 2048;
  private static final int BATCH_BYTES = 1 << 20;
  private static final long RETRY_MILLIS = 1000;
  private static final Logger LOG = LoggerFactory.getLogger(Export.class);

  private final Server server;
  private final Ownership ownership;
  private final Uplink target;
  private final String targetId;
  private final Transfer transfer;
  private final KeyWalk walk;
  private final Set<Bytes> walked = new LinkedHashSet<>();

  /** The keys that have changed since they were last sent. */
  private final Set<Bytes> unsent = new LinkedHashSet<>();

  private final Promise<Void> copied = Promise.promise();
  private long sent;
  private boolean spoiled;

  Export(Server server, Ownership ownership, Uplink target, String targetId, BitSet slots) {
    this.server = server;
    this.ownership = ownership;
    this.target = target;
    this.targetId = targetId;
    this.transfer = new Transfer(NodeFile.newId(), ownership.id(), slots);
    this.walk = new KeyWalk(server.keyspace());
  }

  Transfer transfer() {
    return transfer;
  }

  long sent() {
    return sent;
  }

  Future<Void> run() {
    server.setKeyCopier(this);
    ask(Step.BEGIN, List.of(Bytes.of(ownership.id()), Bytes.of(Slots.format(transfer.slots()))))
        .compose(begun -> sendWhile(() -> !walk.isDone() || !walked.isEmpty()))
        .compose(all -> catchUp())
        .compose(level -> ask(Step.SAVE, List.of()))
        .compose(saved -> catchUp())
        .compose(level -> finish())
        .onComplete(copied::tryComplete, copied::tryFail);
    return copied
        .future()
        .andThen(result -> server.setKeyCopier(null))
        .compose(done -> Future.future(this::handOver))
        .andThen(
            result -> {
              ownership.freeze(new BitSet());
              server.scheduler().releaseStalled();
            });
  }

  @Override
  public void changed(Bytes key, boolean byCommand) {
    if (transfer.slots().get(Slots.of(key))) {
      unsent.add(key.copy());
    }
  }

  @Override
  public void replaced() {
    spoiled = true;
  }

  /** Clients may write as fast as this copies, so it gives up after twice the present backlog. */
  private Future<Void> catchUp() {
    long limit = sent + 2L * unsent.size();
    return sendWhile(() -> unsent.size() > BATCH_KEYS && sent < limit);
  }

  private Future<Void> finish() {
    return turn()
        .compose(
            free -> {
              ownership.freeze(transfer.slots());
              server
                  .loop()
                  .after(
                      server.config().get(ClusterSettings.NODE_TIMEOUT) + unsent.size() / 10,
                      () -> copied.tryFail("the last keys took too long"));
              return sendWhile(() -> !unsent.isEmpty());
            })
        .compose(empty -> ask(Step.CODE, code()))
        .compose(loaded -> ask(Step.SYNC, List.of()))
        .compose(synced -> turn());
  }

  private List<Bytes> code() {
    List<Bytes> words = new ArrayList<>(server.libraries().sources());
    words.add(0, Bytes.of(words.size()));
    words.addAll(server.loadedScripts());
    return words;
  }

  /** The slots stay frozen until the disk has said what became of the write. */
  private void handOver(Promise<Void> done) {
    ownership
        .commit(Objects.requireNonNull(ownership.map()).handOver(transfer.slots(), targetId))
        .onComplete(
            done::complete,
            cause -> {
              LOG.warn(
                  "Cannot store the slot map: {}. The moving slots wait until that works.",
                  Disk.describe(cause));
              server.loop().after(RETRY_MILLIS, () -> handOver(done));
            });
  }

  private Future<Void> sendWhile(BooleanSupplier more) {
    return Future.future(done -> sendNext(more, done));
  }

  private void sendNext(BooleanSupplier more, Promise<Void> done) {
    if (more.getAsBoolean()) {
      turn().compose(free -> sendBatch()).onComplete(taken -> sendNext(more, done), done::fail);
    } else {
      done.complete();
    }
  }

  private Future<Void> sendBatch() {
    if (!walk.isDone() && walked.isEmpty()) {
      walk.step(
          (database, key) -> {
            if (transfer.slots().get(Slots.of(key))) {
              walked.add(key);
            }
          });
    }
    List<Bytes> words = new ArrayList<>();
    long bytes = 0;
    Set<Bytes> source = walk.isDone() && walked.isEmpty() ? unsent : walked;
    for (int count = 0; count < BATCH_KEYS && bytes < BATCH_BYTES && !source.isEmpty(); count++) {
      Bytes key = source.iterator().next();
      walked.remove(key);
      unsent.remove(key);
      bytes += describe(key, words);
      sent++;
    }
    server.scheduler().settle();
    return words.isEmpty() ? Future.succeededFuture() : ask(Step.KEYS, words);
  }

  /** All databases' values go together, so that a MOVE needs no special care. */
  private long describe(Bytes key, List<Bytes> words) {
    List<Bytes> values = new ArrayList<>();
    for (Database database : server.keyspace().databases()) {
      Value value = database.size() == 0 ? null : database.peek(key);
      if (value != null) {
        Bytes payload = DumpPayload.encode(value, RdbWriter.PORTABLE_VERSION);
        Collections.addAll(
            values, Bytes.of(database.index()), Bytes.of(database.expireAt(key)), payload);
      }
    }
    Collections.addAll(words, key, Bytes.of(values.size() / 3));
    words.addAll(values);
    return key.length() + values.stream().mapToLong(Bytes::length).sum();
  }

  private Future<Void> ask(Step step, List<Bytes> words) {
    return target.ask(step.of(transfer, words)).mapEmpty();
  }

  /** A moment between commands, after the sockets' turn. Fails once the transfer is given up. */
  private Future<Void> turn() {
    return Future.<Void>future(polled -> server.loop().later(polled::complete))
        .compose(polled -> server.scheduler().betweenCommands())
        .compose(
            free -> {
              if (spoiled || copied.future().isComplete()) {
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
