package dev.vesper.replication;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.BLOCKING;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.engine.Pause;
import dev.vesper.engine.write.Effects;
import dev.vesper.persistence.aof.AppendOnlyFile;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Wait;
import dev.vesper.session.Waiter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;

/** Commands that wait until the writes so far have reached replicas, or disks. */
final class WaitCommands {
  private static final Bytes[] GETACK = {Bytes.of("REPLCONF"), Bytes.of("GETACK"), Bytes.of("*")};

  private final Effects effects;
  private final Pause pause;
  private final BlockedCommands blocked;
  private final Replication replication;
  private final AppendOnlyFile aof;
  private final Map<Waiter, BooleanSupplier> waiting = new LinkedHashMap<>();

  /** The offset after the last request for acknowledgements, which covers all before it. */
  private long askedUpTo = -1;

  WaitCommands(
      Effects effects,
      Pause pause,
      BlockedCommands blocked,
      Replication replication,
      AppendOnlyFile aof) {
    this.effects = effects;
    this.pause = pause;
    this.blocked = blocked;
    this.replication = replication;
    this.aof = aof;
    aof.onSynced(this::review);
  }

  void register(CommandTable table) {
    CommandTable.Family family = table.family("generic", Category.CONNECTION);
    family
        .add("wait numreplicas timeout", 3, BLOCKING)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.LEAST)
        .runs(this::waitForReplicas, "Waits until replicas have this connection's writes.");
    family
        .add("waitaof numlocal numreplicas timeout", 4, BLOCKING)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.LEAST)
        .runs(
            this::waitForLogs,
            "Waits until this connection's writes are synced to append-only files.");
  }

  private void waitForReplicas(Call call) {
    if (replication.master() != null) {
      throw error(
          "WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if a replica is configured to be writable (which is not the default) writes to replicas are just local and are not propagated.");
    }
    long wanted = call.integer(1);
    long deadline = Arguments.deadlineInMillis(call.arg(2), call.now());
    LongSupplier reached = replicasThatReach(replica -> replica.acknowledged);
    await(
        call,
        () -> reached.getAsLong() >= wanted,
        deadline,
        reply -> reply.integer(reached.getAsLong()));
  }

  private void waitForLogs(Call call) {
    boolean local = Arguments.integer(call.arg(1), 0, 1) == 1;
    long wanted = Arguments.count(call.arg(2));
    long deadline = Arguments.deadlineInMillis(call.arg(3), call.now());
    if (replication.master() != null) {
      throw error(
          "WAITAOF cannot be used with replica instances. Please also note that writes to replicas are just local and are not propagated.");
    }
    if (local && !aof.isWanted()) {
      throw error("WAITAOF cannot be used when numlocal is set but appendonly is disabled.");
    }
    long position = effects.hasPending() ? Long.MAX_VALUE : aof.position();
    LongSupplier reached =
        replicasThatReach(replica -> replica.durable == 0 ? -1 : replica.durable);
    if (local) {
      aof.syncSoon();
    }
    await(
        call,
        () -> (!local || aof.isDurable(position)) && reached.getAsLong() >= wanted,
        deadline,
        reply -> {
          reply.array(2);
          reply.flag(aof.isDurable(position));
          reply.integer(reached.getAsLong());
        });
  }

  /** The writes of a transaction that is under way have reached nobody. */
  private LongSupplier replicasThatReach(ToLongFunction<Replica> progress) {
    long offset = effects.hasPending() ? Long.MAX_VALUE : replication.stream.lastWrite();
    return () -> replication.replicas.count(replica -> progress.applyAsLong(replica) >= offset);
  }

  private void await(
      Call call, BooleanSupplier condition, long deadline, Consumer<RespWriter> answer) {
    if (call.isNested() || condition.getAsBoolean()) {
      answer.accept(call.reply());
      return;
    }
    call.block(Wait.forEvent(deadline, answer));
    waiting.put(Objects.requireNonNull(call.session().waiter()), condition);
    askForAcknowledgements();
  }

  void askForAcknowledgements() {
    ReplicationStream stream = replication.stream;
    if (!replication.replicas.isEmpty() && stream.offset() != askedUpTo && !pause.isActive()) {
      stream.relay(GETACK);
      askedUpTo = stream.offset();
    }
  }

  /** Wakes those whose wait is over. */
  void review() {
    waiting
        .entrySet()
        .removeIf(
            entry -> {
              Waiter waiter = entry.getKey();
              if (waiter.isWaiting() && entry.getValue().getAsBoolean()) {
                blocked.unblock(waiter, null);
              }
              return !waiter.isWaiting();
            });
  }
}
