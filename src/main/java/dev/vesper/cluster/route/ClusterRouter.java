package dev.vesper.cluster.route;

import dev.vesper.bus.BusMessage;
import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.link.Channel;
import dev.vesper.cluster.link.Frame;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.Node;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.route.ProxySessions.ProxySession;
import dev.vesper.cluster.shard.Duty;
import dev.vesper.cluster.shard.Primaries;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.command.NestedCalls;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.engine.Dispatcher;
import dev.vesper.engine.Engine;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.check.CommandCheck;
import dev.vesper.engine.check.Interceptor;
import dev.vesper.engine.check.Interceptor.Verdict;
import dev.vesper.engine.client.Clients;
import dev.vesper.pubsub.PubSub;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import dev.vesper.session.Waiter;
import io.vertx.core.Future;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Routes the three kinds of session on a node. A plain client sees the whole cluster. A direct one
 * sees this node's slots, as in Redis Cluster. A proxy session runs what another node has
 * forwarded.
 */
public final class ClusterRouter implements Interceptor {
  /** Gives a session the way back that a connection has, with its wait for the log. */
  @FunctionalInterface
  public interface Peers {
    Peer open(BusMessage.Opened client, Consumer<BusMessage> replies);
  }

  /**
   * The rest of the node. The supplier completes when the shared settings would survive a failover.
   */
  public record Surroundings(
      Mesh mesh,
      Ownership ownership,
      Primaries primaries,
      Duty duty,
      Supplier<Future<Void>> sharing) {}

  private final PubSub pubSub;
  private final Clients clients;
  private final CommandCheck check;
  private final BlockedCommands blocked;
  private final Scheduler scheduler;
  private final Mesh mesh;
  private final Ownership ownership;
  private final Primaries primaries;
  private final Duty duty;
  private final Dispatcher dispatcher;
  private final BiFunction<Session, Boolean, Forwarder> newForwarder;
  private final BiFunction<Channel, ClusterRouter, ProxySessions> newProxies;
  private final String directSuffix;

  private final KeySlots keySlots;

  private final Map<Session, Forwarder> forwarders = new HashMap<>();
  private final Map<Session, ProxySession> proxies = new HashMap<>();
  private @Nullable Call script;
  private int scriptSlot;

  private ClusterRouter(
      PubSub pubSub,
      Clients clients,
      CommandCheck check,
      BlockedCommands blocked,
      Scheduler scheduler,
      Dispatcher dispatcher,
      Surroundings cluster,
      int directPort,
      KeySlots keySlots,
      BiFunction<Session, Boolean, Forwarder> newForwarder,
      BiFunction<Channel, ClusterRouter, ProxySessions> newProxies) {
    this.pubSub = pubSub;
    this.clients = clients;
    this.check = check;
    this.blocked = blocked;
    this.scheduler = scheduler;
    this.dispatcher = dispatcher;
    this.mesh = cluster.mesh();
    this.ownership = cluster.ownership();
    this.primaries = cluster.primaries();
    this.duty = cluster.duty();
    this.directSuffix = ":" + directPort;
    this.keySlots = keySlots;

    this.newForwarder = newForwarder;
    this.newProxies = newProxies;
  }

  /** Makes a router, and puts it in the way of the engine's commands. */
  public static ClusterRouter create(
      Engine engine, Surroundings cluster, Peers peers, int directPort) {
    KeySlots keySlots = new KeySlots(engine.commands(), engine.shard().watches());

    ClusterRouter router =
        new ClusterRouter(
            engine.pubSub(),
            engine.clients(),
            engine.check(),
            engine.blocked(),
            engine.scheduler(),
            engine.dispatcher(),
            cluster,
            directPort,
            keySlots,
            (session, direct) ->
                new Forwarder(
                    engine.config(),
                    engine.commands(),
                    engine.clients(),
                    engine.dispatcher(),
                    cluster,
                    keySlots,
                    session,
                    direct),
            (channel, owner) ->
                new ProxySessions(
                    engine.shard(),
                    engine.clients(),
                    engine.ledger(),
                    engine.blocked(),
                    engine.scheduler(),
                    channel,
                    owner,
                    peers,
                    cluster.duty()));
    engine.interceptors().add(router);
    engine.clients().onEnd(router::forget);
    engine.pubSub().addRelay(router::relay);
    cluster.ownership().onChange(router::review);
    cluster.primaries().onWaitOver(router::review);
    return router;
  }

  /** Slots or primaries have changed, so whatever waits for either must look again. */
  public void review() {
    List.copyOf(forwarders.values()).forEach(each -> each.pending().resume());
    scheduler.releaseStalled();
    scheduler.betweenCommands().onSuccess(free -> sendWaitersOn());
  }

  private void forget(Session ended) {
    Optional.ofNullable(forwarders.remove(ended)).ifPresent(each -> each.pending().close());
  }

  public Channel.Reader proxies(Channel channel) {
    return newProxies.apply(channel, this);
  }

  /** Lets the replies come on that were held back for clients who have now read theirs. */
  public void tick() {
    forwarders.values().forEach(each -> each.pending().confirm());
  }

  @Override
  public Verdict intercept(Session session, @Nullable Command command, Bytes[] args) {
    ProxySession proxy = proxies.get(session);
    if (proxy != null) {
      return command == null || !command.accepts(args)
          ? Verdict.HERE
          : routeProxy(proxy, session, command, args);
    }
    Forwarder forwarder = forwarderOf(session);
    if (command == null) {
      return forwarder.here();
    } else if (!check.admits(session, command, args)) {
      forwarder.dropWatchAtExec(command);
      return forwarder.here();
    }
    RequestPolicy policy = command.requestPolicy(args);
    if (policy == RequestPolicy.DIRECT && !forwarder.isDirect()) {
      return forwarder.refuse(command, Errors.onlyDirect(command));
    } else if (ownership.map() == null) {
      // The node may lack the cluster's password yet, so it must not change what all share.
      return policy == RequestPolicy.HOME || policy == RequestPolicy.DIRECT
          ? forwarder.here()
          : forwarder.refuse(command, Errors.NOT_FORMED);
    }
    boolean spans =
        (policy == RequestPolicy.ALL_NODES && command.has(Flag.MAY_REPLICATE))
            || policy == RequestPolicy.SHARED
            || command.has(Flag.COORDINATED);
    // redis-cli takes the port that it was given for the node's own, and adds up what it counts.
    boolean survey =
        command.name().equals("dbsize") && "cluster|nodes".equals(session.details().lastCommand());
    return (forwarder.isDirect() || survey) && !spans
        ? routeDirect(forwarder, session, command, args)
        : forwarder.route(command, policy, args);
  }

  private Forwarder forwarderOf(Session session) {
    Forwarder forwarder = forwarders.get(session);
    if (forwarder == null) {
      forwarder = newForwarder.apply(session, isDirect(session));
      forwarders.put(session, forwarder);
    }
    return forwarder;
  }

  private boolean isDirect(Session session) {
    return session.peer().local().endsWith(directSuffix);
  }

  private Verdict routeDirect(Forwarder forwarder, Session session, Command command, Bytes[] args) {
    KeySlots slots = keySlots.of(session, command, args);
    Duty.Status status = slots.concernsData() ? duty.status() : Duty.Status.SERVING;
    Command coordinated = slots.coordinated();
    if (slots.areSeveral()) {
      return forwarder.refuse(command, Errors.CROSS_SLOT);
    } else if (coordinated != null && !ownership.hasOneShard()) {
      return forwarder.refuse(command, Errors.boundToSlot("transaction", coordinated));
    } else if (!slots.areAllOwned(ownership)
        || (status == Duty.Status.NOT_PRIMARY
            && slots.first() != KeySlots.NONE
            && (slots.mayWrite() || !readsHere(session)))) {
      return primaries.isAwaited(ownerOf(slots.first()))
          ? Verdict.STALL
          : forwarder.refuse(command, redirection(slots.first()));
    } else if (status == Duty.Status.REFUSING) {
      return forwarder.refuse(command, Errors.refusing(duty.trouble()));
    }
    return status == Duty.Status.WAITING || isFrozen(slots) ? Verdict.STALL : forwarder.here();
  }

  /** Whether the client will take a replica's answer, and this one has any. */
  private boolean readsHere(Session session) {
    return session.details().has(ClientDetails.Mode.READ_ONLY) && duty.hasCopy();
  }

  private String ownerOf(int slot) {
    return Objects.requireNonNull(ownership.map()).owner(slot);
  }

  private ErrorReply redirection(int slot) {
    Node owner = primaries.of(ownerOf(slot));
    return owner == null
        ? Errors.NOT_SERVED
        : ErrorCode.MOVED.reply(slot + " " + Objects.requireNonNull(owner.nodeInfo()).address());
  }

  private Verdict routeProxy(ProxySession proxy, Session session, Command command, Bytes[] args) {
    if (session.transaction() != null && !command.has(Flag.NOT_QUEUED)) {
      return Verdict.HERE;
    }
    KeySlots slots = keySlots.of(session, command, args);
    boolean begins = command.has(Flag.BEGINS_TRANSACTION);
    Duty.Status status =
        slots.concernsData() || begins || command.has(Flag.RUNS_QUEUE)
            ? duty.status()
            : Duty.Status.SERVING;
    boolean misrouted = proxy.isRefusing() || status == Duty.Status.NOT_PRIMARY;
    if (!misrouted && hasBeenSplit(slots, command, args)) {
      dispatcher.refuse(session, command, Errors.CROSS_SLOT);
      return Verdict.TAKEN;
    } else if (misrouted || !slots.areAllOwned(ownership)) {
      if (session.transaction() != null) {
        clients.discardTransaction(session);
      }
      proxy.refuse();
      return Verdict.TAKEN;
    } else if (status == Duty.Status.WAITING) {
      return Verdict.STALL;
    } else if (status == Duty.Status.REFUSING && !begins) {
      dispatcher.refuse(session, command, Errors.refusing(duty.trouble()));
      return Verdict.TAKEN;
    } else if (begins && !check.admits(session, command, args)) {
      // It was allowed when the client gave it. Refused now, its commands would run one by one.
      session.setTransaction(new Transaction(session.account()));
      session.reply().ok();
      return Verdict.TAKEN;
    }
    return isFrozen(slots) ? Verdict.STALL : Verdict.HERE;
  }

  /** Whether its keys, which were one shard's when it was sent, can be found on no one node now. */
  private boolean hasBeenSplit(KeySlots slots, Command command, Bytes[] args) {
    return slots.areSeveral()
        && slots.first() != KeySlots.NONE
        && ownership.owns(slots.first())
        && !slots.areAllOwned(ownership)
        && command.requestPolicy(args) != RequestPolicy.OWNERS;
  }

  private boolean isFrozen(KeySlots slots) {
    BitSet frozen = ownership.frozen();
    return !frozen.isEmpty() && (slots.writesAll() || slots.anyIn(frozen));
  }

  /** A client that waits for a key which this node no longer serves must wait where it is now. */
  private void sendWaitersOn() {
    boolean replica = duty.status() == Duty.Status.NOT_PRIMARY;
    for (Waiter waiter : blocked.all()) {
      Session session = waiter.session();
      List<Bytes> keys = waiter.condition().keys();
      ProxySession proxy = proxies.get(session);
      boolean moved = keys.stream().anyMatch(key -> !ownership.owns(Slots.of(key)));
      if (proxy != null && (moved || replica)) {
        blocked.release(session);
        proxy.refuse(waiter.command());
      } else if (moved || (replica && !keys.isEmpty() && !readsHere(session))) {
        blocked.unblock(waiter, redirection(Slots.of(keys.get(0))));
      }
    }
    scheduler.releaseStalled();
  }

  @Override
  public boolean mayEnd(Session session) {
    Forwarder forwarder = forwarders.get(session);
    return forwarder == null || forwarder.mayEnd();
  }

  @Override
  public void unblock(Session session, @Nullable ErrorReply error) {
    Bytes word = error == null ? Bytes.EMPTY : Bytes.of(error.line());
    forwarderOf(session)
        .pending()
        .busyPipelines()
        .forEach(pipeline -> pipeline.tell(Frame.UNBLOCK, word));
  }

  /** A script that declares no key takes the slot of the first that it touches. */
  @Override
  public @Nullable ErrorReply scriptRefusal(
      NestedCalls.Script running, Command command, Bytes[] args) {
    Call call = running.call();
    if (call.session().isInternal()) {
      return null;
    }
    if (!call.equals(script)) {
      script = call;
      scriptSlot = keySlots.of(call.session(), call.command(), call.copyOfArgs()).first();
    }
    KeySlots slots = keySlots.of(call.session(), command, args);
    scriptSlot = scriptSlot == KeySlots.NONE ? slots.first() : scriptSlot;
    if (!running.spansSlots()
        && !(ownership.hasOneShard() && !isDirect(call.session()))
        && (slots.areSeveral()
            || (slots.first() != KeySlots.NONE && slots.first() != scriptSlot))) {
      return ErrorCode.CROSSSLOT.reply(
          "Script attempted to access keys that do not hash to the same slot");
    } else if (!slots.areAllOwned(ownership)) {
      return ErrorCode.CROSSSLOT.reply(
          "Script attempted to access a non local key in a cluster node");
    } else if (slots.coordinated() != null && !ownership.hasOneShard()) {
      return Errors.boundToSlot("script", command);
    }
    return isFrozen(slots)
        ? ErrorCode.ERR.reply("Script attempted to access an undeclared key whose slot is moving")
        : null;
  }

  private void relay(PubSub.Kind kind, Bytes channel, Bytes message) {
    for (Node node : mesh.up()) {
      if (!Objects.requireNonNull(node.nodeInfo()).id().equals(ownership.id())) {
        node.uplink().channel().write(Frame.MESSAGE, Bytes.of(kind.name()), channel, message);
      }
    }
  }

  /** A cluster-aware client listens to each node for that node's keyspace events. */
  void deliver(PubSub.Kind kind, Bytes channel, Bytes message) {
    pubSub.publish(
        kind,
        channel,
        message,
        subscriber -> kind != PubSub.Kind.KEYSPACE_EVENT || !isDirect(subscriber));
  }

  void add(Session session, ProxySession proxy) {
    proxies.put(session, proxy);
  }

  void remove(Session proxy) {
    proxies.remove(proxy);
  }
}
