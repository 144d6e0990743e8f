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
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.command.NestedCalls;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.engine.Engine;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.check.CommandCheck;
import dev.vesper.engine.check.Interceptor;
import dev.vesper.engine.check.Interceptor.Verdict;
import dev.vesper.engine.client.Clients;
import dev.vesper.pubsub.PubSub;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import dev.vesper.session.Waiter;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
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

  private final PubSub pubSub;
  private final Clients clients;
  private final CommandCheck check;
  private final BlockedCommands blocked;
  private final Scheduler scheduler;
  private final Mesh mesh;
  private final Ownership ownership;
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
      Mesh mesh,
      Ownership ownership,
      int directPort,
      KeySlots keySlots,
      BiFunction<Session, Boolean, Forwarder> newForwarder,
      BiFunction<Channel, ClusterRouter, ProxySessions> newProxies) {
    this.pubSub = pubSub;
    this.clients = clients;
    this.check = check;
    this.blocked = blocked;
    this.scheduler = scheduler;
    this.mesh = mesh;
    this.ownership = ownership;
    this.directSuffix = ":" + directPort;
    this.keySlots = keySlots;

    this.newForwarder = newForwarder;
    this.newProxies = newProxies;
  }

  /** Makes a router, and puts it in the way of the engine's commands. */
  public static ClusterRouter create(
      Engine engine, Mesh mesh, Ownership ownership, Peers peers, int directPort) {
    KeySlots keySlots = new KeySlots(engine.commands(), engine.shard().watches());

    ClusterRouter router =
        new ClusterRouter(
            engine.pubSub(),
            engine.clients(),
            engine.check(),
            engine.blocked(),
            engine.scheduler(),
            mesh,
            ownership,
            directPort,
            keySlots,
            (session, direct) ->
                new Forwarder(
                    engine.config(),
                    engine.commands(),
                    engine.clients(),
                    engine.dispatcher(),
                    mesh,
                    ownership,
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
                    peers));
    engine.interceptors().add(router);
    engine.clients().onEnd(router::forget);
    engine.pubSub().addRelay(router::relay);
    ownership.onChange(
        () -> engine.scheduler().betweenCommands().onSuccess(free -> router.sendWaitersOn()));
    return router;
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
            || policy == RequestPolicy.SHARED;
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
    if (slots.areSeveral()) {
      return forwarder.refuse(command, Errors.CROSS_SLOT);
    } else if (!slots.areAllOwned(ownership)) {
      return forwarder.refuse(command, redirection(slots.first()));
    }
    return isFrozen(slots) ? Verdict.STALL : forwarder.here();
  }

  private ErrorReply redirection(int slot) {
    Node owner = mesh.node(Objects.requireNonNull(ownership.map()).owner(slot));
    return owner == null
        ? Errors.NOT_SERVED
        : ErrorCode.MOVED.reply(slot + " " + Objects.requireNonNull(owner.nodeInfo()).address());
  }

  private Verdict routeProxy(ProxySession proxy, Session session, Command command, Bytes[] args) {
    if (session.transaction() != null && !command.has(Flag.NOT_QUEUED)) {
      return Verdict.HERE;
    }
    KeySlots slots = keySlots.of(session, command, args);
    if (proxy.isRefusing() || !slots.areAllOwned(ownership)) {
      if (session.transaction() != null) {
        clients.discardTransaction(session);
      }
      proxy.refuse();
      return Verdict.TAKEN;
    } else if (command.has(Flag.BEGINS_TRANSACTION) && !check.admits(session, command, args)) {
      // It was allowed when the client gave it. Refused now, its commands would run one by one.
      session.setTransaction(new Transaction(session.account()));
      session.reply().ok();
      return Verdict.TAKEN;
    }
    return isFrozen(slots) ? Verdict.STALL : Verdict.HERE;
  }

  private boolean isFrozen(KeySlots slots) {
    BitSet frozen = ownership.frozen();
    return !frozen.isEmpty() && (slots.writesAll() || slots.anyIn(frozen));
  }

  /** A client that waits for a key of a slot that has left must wait on the slot's new node. */
  private void sendWaitersOn() {
    for (Waiter waiter : blocked.all()) {
      List<Bytes> keys = waiter.condition().keys();
      if (keys.isEmpty() || ownership.owns(Slots.of(keys.get(0)))) {
        continue;
      }
      ProxySession proxy = proxies.get(waiter.session());
      if (proxy == null) {
        blocked.unblock(waiter, redirection(Slots.of(keys.get(0))));
      } else {
        blocked.release(waiter.session());
        proxy.refuse(waiter.command());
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
        && (slots.areSeveral()
            || (slots.first() != KeySlots.NONE && slots.first() != scriptSlot))) {
      return ErrorCode.CROSSSLOT.reply(
          "Script attempted to access keys that do not hash to the same slot");
    } else if (!slots.areAllOwned(ownership)) {
      return ErrorCode.CROSSSLOT.reply(
          "Script attempted to access a non local key in a cluster node");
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
