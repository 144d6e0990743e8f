package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.route.PendingRequests.Lane;
import dev.vesper.cluster.route.PendingRequests.ReplySlot;
import dev.vesper.cluster.shard.Duty;
import dev.vesper.cluster.shard.Primaries;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.config.Config;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.engine.Dispatcher;
import dev.vesper.engine.check.Interceptor.Verdict;
import dev.vesper.engine.client.Clients;
import dev.vesper.memory.Budget;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RequestLimits;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import java.util.Objects;

/**
 * Decides, for one client of this node, what runs here and what goes to others. A command on this
 * node's own keys runs at once if none is ahead of it. Whatever waits or spans commands goes
 * through a link even then, so that it can follow its slot.
 */
final class Forwarder {

  private final Config config;
  private final CommandTable commands;
  private final Clients clients;
  private final Dispatcher dispatcher;
  private final Session session;
  private final boolean direct;
  private final KeySlots keySlots;
  private final Ownership ownership;
  private final Primaries primaries;
  private final Duty duty;
  private final Mesh mesh;

  private final PendingRequests pending;
  private final FanOut fanOut;
  private final RemoteTransaction transaction;

  Forwarder(
      Config config,
      CommandTable commands,
      Clients clients,
      Dispatcher dispatcher,
      ClusterRouter.Surroundings cluster,
      KeySlots keySlots,
      Session session,
      boolean direct) {
    this.direct = direct;
    this.config = config;
    this.commands = commands;
    this.clients = clients;
    this.dispatcher = dispatcher;
    this.session = session;
    this.keySlots = keySlots;

    this.ownership = cluster.ownership();
    this.primaries = cluster.primaries();
    this.duty = cluster.duty();
    this.mesh = cluster.mesh();
    this.pending = new PendingRequests(clients, cluster.mesh(), ownership, primaries, session);
    this.fanOut = new FanOut(pending, cluster.mesh(), ownership.id(), cluster.sharing());
    this.transaction = new RemoteTransaction(pending, fanOut);
  }

  /** Whether the client came in by the port for cluster-aware clients. */
  boolean isDirect() {
    return direct;
  }

  PendingRequests pending() {
    return pending;
  }

  /** Whatever runs here waits for the replies before it, so it also comes after their effects. */
  Verdict here() {
    pending.sessionChanged();
    return pending.isIdle() ? Verdict.HERE : Verdict.WAIT;
  }

  Verdict refuse(Command command, ErrorReply error) {
    if (!pending.isIdle()) {
      return Verdict.WAIT;
    }
    dropWatchAtExec(command);
    dispatcher.refuse(session, command, error);
    return Verdict.TAKEN;
  }

  /** EXEC ends a transaction even when it is refused. */
  void dropWatchAtExec(Command command) {
    if (pending.isIdle() && session.transaction() != null && command.has(Flag.RUNS_QUEUE)) {
      transaction.unwatch();
    }
  }

  /** For a command that the client may give, in a cluster that has a slot map. */
  Verdict route(Command command, RequestPolicy policy, Bytes[] args) {
    Transaction queue = session.transaction();
    if (queue != null && command.has(Flag.RUNS_QUEUE)) {
      return exec(command, queue, args);
    } else if (queue != null && !command.has(Flag.NOT_QUEUED) && ownership.metadata() != null) {
      // Whether this node could run it says nothing of the primary that will.
      dispatcher.queue(session, command, args);
      return Verdict.TAKEN;
    } else if (queue != null || policy == RequestPolicy.HOME) {
      if (pending.isIdle()
          && command.has(queue == null ? Flag.ENDS_WATCH : Flag.ENDS_TRANSACTION)) {
        transaction.unwatch();
      }
      return here();
    }
    Lane lane = laneOf(command, policy);
    if (!pending.admits(lane)) {
      return Verdict.WAIT;
    }
    KeySlots slots = keySlots.of(session, command, args);
    boolean watches = command.has(Flag.WATCHES);
    if (policy == RequestPolicy.OWNER && crosses(slots, watches)) {
      return refuse(command, Errors.CROSS_SLOT);
    } else if (lane == Lane.KEYS && pending.isIdle() && isServedHere(slots)) {
      return Verdict.HERE;
    } else if (awaitsFailover(slots)) {
      return Verdict.STALL;
    } else if (!hasRoomToSend((1 + linksFor(policy)) * RequestLimits.weight(args))) {
      return refuse(command, ErrorReply.OVER_BUDGET);
    }
    ReplySlot replySlot = issue(command, lane, args);
    if (watches) {
      transaction.watch(replySlot, slots.first(), args);
    } else {
      send(replySlot, command, policy, slots, args);
    }
    pending.deliver();
    return Verdict.TAKEN;
  }

  /** Each link takes a copy of the command, and one more is counted until the reply is here. */
  private int linksFor(RequestPolicy policy) {
    return switch (policy) {
      case ALL_NODES -> mesh.up().size();
      case ALL_SHARDS -> Objects.requireNonNull(ownership.map()).members().size();
      default -> 1;
    };
  }

  /** A copy that goes into a link cannot be refused once it is begun. */
  private boolean hasRoomToSend(long bytes) {
    if (bytes <= Budget.SMALL) {
      return true;
    }
    boolean fits = session.account().reserve(bytes);
    session.account().release(fits ? bytes : 0);
    return fits;
  }

  private static Lane laneOf(Command command, RequestPolicy where) {
    if (where == RequestPolicy.ALL_NODES) {
      return Lane.MESSAGES;
    }
    boolean keyed =
        (where == RequestPolicy.OWNER || where == RequestPolicy.OWNERS)
            && !command.keys().isEmpty();
    return keyed && !command.has(Flag.BLOCKING) && !command.has(Flag.NOT_QUEUED)
        ? Lane.KEYS
        : Lane.ALONE;
  }

  /** Whether the keys, perhaps with the watched ones, could be on different shards. */
  private boolean crosses(KeySlots slots, boolean withWatched) {
    int watched = withWatched ? transaction.watchedSlot() : KeySlots.NONE;
    boolean strays =
        watched != KeySlots.NONE && slots.first() != KeySlots.NONE && slots.first() != watched;
    return (slots.areSeveral() || strays) && !ownership.hasOneShard();
  }

  private boolean isServedHere(KeySlots slots) {
    return slots.first() != KeySlots.NONE
        && slots.areAllOwned(ownership)
        && duty.status() == Duty.Status.SERVING
        && ownership.frozen().isEmpty();
  }

  private boolean awaitsFailover(KeySlots slots) {
    return primaries.isAnyAwaited()
        && slots.concernsData()
        && (slots.first() == KeySlots.NONE
            || slots.areSeveral()
            || primaries.isAwaited(Objects.requireNonNull(ownership.map()).owner(slots.first())));
  }

  private ReplySlot issue(Command command, Lane lane, Bytes[] args) {
    session.details().setLastCommand(command.name());
    session.setBlockedElsewhere(command.has(Flag.BLOCKING));
    return pending.issue(lane, args);
  }

  private void send(
      ReplySlot replySlot, Command command, RequestPolicy policy, KeySlots slots, Bytes[] args) {
    switch (policy) {
      case ALL_SHARDS -> fanOut.toAllShards(replySlot, command, command.responsePolicy(), args);
      case ALL_NODES -> fanOut.toAllNodes(command.responsePolicy(), args, replySlot);
      case SHARED -> fanOut.toHomeThenAll(replySlot, args);
      case SCAN -> fanOut.scan(replySlot, args);
      default -> {
        if (policy == RequestPolicy.OWNERS && slots.areSeveral()) {
          fanOut.toOwners(replySlot, command, command.responsePolicy(), args, replySlot);
        } else {
          fanOut.toOwner(replySlot, slots.first(), args, replySlot);
        }
      }
    }
  }

  private Verdict exec(Command exec, Transaction queue, Bytes[] args) {
    if (!pending.isIdle()) {
      return Verdict.WAIT;
    }
    boolean travels = transaction.watchedSlot() != KeySlots.NONE;
    Command bound = null;
    for (Bytes[] queued : queue.commands()) {
      Command command = Objects.requireNonNull(commands.find(queued));
      RequestPolicy where = command.requestPolicy(queued);
      if (!command.has(Flag.PORTABLE)) {
        travels |=
            where != RequestPolicy.HOME
                && where != RequestPolicy.DIRECT
                && where != RequestPolicy.SHARED;
        bound = fitsOneShard(where) ? bound : command;
      }
    }
    if (queue.isDoomed() || !travels) {
      transaction.unwatch();
      return here();
    }
    if (!hasRoomToSend(queue.weight())) {
      return refuse(exec, ErrorReply.OVER_BUDGET);
    }
    KeySlots slots = keySlots.of(session, exec, args);
    if (awaitsFailover(slots)) {
      return Verdict.STALL;
    }
    ReplySlot replySlot = issue(exec, Lane.ALONE, args);
    queue.keepOnHeap(); // It is sent after it has ended here, and again if its slot has moved.
    clients.discardTransaction(session);
    if (bound != null || crosses(slots, true)) {
      transaction.unwatch();
      replySlot.accept(
          EncodedReply.error(
              bound == null ? Errors.CROSS_SLOT : Errors.boundToSlot("transaction", bound)));
    } else {
      int slot = slots.first() == KeySlots.NONE ? transaction.watchedSlot() : slots.first();
      transaction.exec(replySlot, slot, queue.commands(), args, () -> followSelects(queue));
    }
    pending.deliver();
    return Verdict.TAKEN;
  }

  private boolean fitsOneShard(RequestPolicy where) {
    return switch (where) {
      case OWNER, OWNERS -> true;
      case ALL_SHARDS, SCAN -> ownership.hasOneShard();
      default -> false;
    };
  }

  private void followSelects(Transaction done) {
    for (Bytes[] args : done.commands()) {
      long index =
          Objects.requireNonNull(commands.find(args)).has(Flag.SELECTS)
              ? Integers.parse(args[1])
              : -1;
      if (index >= 0 && index < config.get(GeneralSettings.DATABASES)) {
        session.select((int) index);
        pending.resendContext();
      }
    }
  }

  /** The input has ended. A blocked command still gets its reply if there is one to be had now. */
  boolean mayEnd() {
    if (session.isBlocked()) {
      pending.busyPipelines().forEach(NodePipeline::leave);
    }
    return pending.isIdle();
  }
}
