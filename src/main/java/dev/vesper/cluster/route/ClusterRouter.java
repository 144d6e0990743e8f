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
import dev.vesper.cluster.route.RequestPolicy.Where;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.config.settings.AccessSettings;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.engine.Interceptor.Verdict;
import dev.vesper.engine.Router;
import dev.vesper.engine.Server;
import dev.vesper.pubsub.PubSub;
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
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Routes the three kinds of session on a node. A plain client sees the whole cluster. A direct one
 * sees this node's slots, as in Redis Cluster. A proxy session runs what another node has
 * forwarded.
 */
public final class ClusterRouter implements Router {
  /** Gives a session the way back that a connection has, with its wait for the log. */
  @FunctionalInterface
  public interface Peers {
    Peer open(BusMessage.Opened client, Consumer<BusMessage> replies);
  }

  private final Server server;
  private final Mesh mesh;
  private final Ownership ownership;
  private final Peers peers;
  private final String directSuffix;
  private final BooleanSupplier strays;
  private final KeySlots keySlots;
  private final Map<Command, RequestPolicy> policies;
  private final Map<Session, Forwarder> forwarders = new HashMap<>();
  private final Map<Session, ProxySession> proxies = new HashMap<>();
  private @Nullable Call script;
  private int scriptSlot;

  public ClusterRouter(
      Server server,
      Mesh mesh,
      Ownership ownership,
      Peers peers,
      int directPort,
      BooleanSupplier strays) {
    this.server = server;
    this.mesh = mesh;
    this.ownership = ownership;
    this.peers = peers;
    this.directSuffix = ":" + directPort;
    this.strays = strays;
    this.keySlots = new KeySlots(server);
    this.policies = RequestPolicy.table(server.commands());
    server.onSessionEnd(
        session ->
            Optional.ofNullable(forwarders.remove(session))
                .ifPresent(each -> each.pending().close()));
    server.pubSub().setRelay(this::relay);
    ownership.onChange(
        () -> server.scheduler().betweenCommands().onSuccess(free -> sendWaitersOn()));
  }

  public Channel.Reader proxies(Channel channel) {
    return new ProxySessions(server, channel, this, peers);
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
    } else if (!server.dispatcher().admits(session, command, args)) {
      forwarder.dropWatchAtExec(command);
      return forwarder.here();
    }
    RequestPolicy policy = Objects.requireNonNull(policies.get(command));
    if (policy.where() == Where.HOME && needsDirectPort(command, args) && !forwarder.isDirect()) {
      return forwarder.refuse(command, Errors.onlyDirect(command));
    } else if (ownership.map() == null) {
      // The node may lack the cluster's password yet, so it must not change what all share.
      return policy.where() == Where.HOME || setsOnlyOwnSettings(command, args)
          ? forwarder.here()
          : forwarder.refuse(command, Errors.NOT_FORMED);
    }
    boolean spans =
        (policy.where() == Where.ALL_NODES && command.has(Flag.MAY_REPLICATE))
            || policy.where() == Where.SHARED;
    return forwarder.isDirect() && !spans
        ? routeDirect(forwarder, session, command, args)
        : forwarder.route(command, policy, args);
  }

  /** These cover one node's keys, which a plain client would take for all. */
  private static boolean needsDirectPort(Command command, Bytes[] args) {
    return switch (command.name()) {
      case "sync", "psync" -> true;
      case "client|tracking" -> !args[2].is("off");
      default -> false;
    };
  }

  private static boolean setsOnlyOwnSettings(Command command, Bytes[] args) {
    return command.name().equals("config|set")
        && Stream.of(args)
            .noneMatch(
                word ->
                    word.is(AccessSettings.REQUIREPASS.name())
                        || word.is(GeneralSettings.NOTIFY_KEYSPACE_EVENTS.name()));
  }

  private Forwarder forwarderOf(Session session) {
    Forwarder forwarder = forwarders.get(session);
    if (forwarder == null) {
      forwarder =
          new Forwarder(server, mesh, ownership, keySlots, policies, session, isDirect(session));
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

  private String redirection(int slot) {
    Node owner = mesh.node(Objects.requireNonNull(ownership.map()).owner(slot));
    return owner == null
        ? Errors.NOT_SERVED
        : "MOVED " + slot + " " + Objects.requireNonNull(owner.nodeInfo()).address();
  }

  private Verdict routeProxy(ProxySession proxy, Session session, Command command, Bytes[] args) {
    if (session.transaction() != null && !command.has(Flag.NOT_QUEUED)) {
      return Verdict.HERE;
    }
    KeySlots slots = keySlots.of(session, command, args);
    if (proxy.isRefusing() || !slots.areAllOwned(ownership)) {
      if (session.transaction() != null) {
        server.discardTransaction(session);
      }
      proxy.refuse();
      return Verdict.TAKEN;
    } else if (command.name().equals("multi")
        && !server.dispatcher().admits(session, command, args)) {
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
    for (Waiter waiter : server.blocked().all()) {
      List<Bytes> keys = waiter.condition().keys();
      if (keys.isEmpty() || owns(keys.get(0))) {
        continue;
      }
      ProxySession proxy = proxies.get(waiter.session());
      if (proxy == null) {
        server.scheduler().unblock(waiter, redirection(Slots.of(keys.get(0))));
      } else {
        server.blocked().unblock(waiter.session());
        proxy.refuse(waiter.command());
        server.sessions().runSoon(waiter.session());
      }
    }
    server.scheduler().releaseStalled();
  }

  @Override
  public boolean mayEnd(Session session) {
    Forwarder forwarder = forwarders.get(session);
    return forwarder == null || forwarder.mayEnd();
  }

  @Override
  public void unblock(Session session, @Nullable String error) {
    Bytes word = error == null ? Bytes.EMPTY : Bytes.of(error);
    forwarderOf(session)
        .pending()
        .busyPipelines()
        .forEach(pipeline -> pipeline.tell(Frame.UNBLOCK, word));
  }

  /** A script that declares no key takes the slot of the first that it touches. */
  @Override
  public @Nullable String scriptRefusal(
      Call call, Command command, Bytes[] args, boolean maySpanSlots) {
    if (call.session().isInternal()) {
      return null;
    }
    if (!call.equals(script)) {
      script = call;
      scriptSlot = keySlots.of(call.session(), call.command(), call.copyOfArgs()).first();
    }
    KeySlots slots = keySlots.of(call.session(), command, args);
    scriptSlot = scriptSlot == KeySlots.NONE ? slots.first() : scriptSlot;
    if (!maySpanSlots
        && (slots.areSeveral()
            || (slots.first() != KeySlots.NONE && slots.first() != scriptSlot))) {
      return "CROSSSLOT Script attempted to access keys that do not hash to the same slot";
    } else if (!slots.areAllOwned(ownership)) {
      return "CROSSSLOT Script attempted to access a non local key in a cluster node";
    }
    return isFrozen(slots)
        ? "ERR Script attempted to access an undeclared key whose slot is moving"
        : null;
  }

  @Override
  public boolean hasStrays() {
    return strays.getAsBoolean();
  }

  @Override
  public boolean owns(Bytes key) {
    return ownership.owns(Slots.of(key));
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
    server
        .pubSub()
        .publish(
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
