package dev.vesper.cluster.link;

import dev.vesper.bus.Bus;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.engine.Recovery;
import dev.vesper.engine.Scheduler;
import dev.vesper.memory.Account;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.MessageConsumerOptions;
import io.vertx.core.eventbus.MessageProducer;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** This node's links with every member of the Vert.x cluster. */
public final class Mesh {
  /** The rest of the node. */
  public interface Host {
    boolean isRunning();

    /** What every other node is to know of this one. */
    Bytes state();

    /** Takes another node's state, and returns its node info. */
    NodeInfo heard(Bytes state);

    /** False for a node of another cluster. */
    boolean welcomes(NodeInfo nodeInfo);

    /** A reader for the clients and messages that come through this channel. */
    Channel.Reader proxies(Channel channel);

    Future<String> answer(List<Bytes> question);

    /** The ids of the nodes that are worth looking for, whatever the cluster manager says. */
    Collection<String> expected();

    /** A node has come up or gone down, or has said something new of itself. */
    void nodesChanged();
  }

  /** Marks a cluster manager whose event bus was set up by this server's settings. */
  public interface Vetted {
    /** Whether it has stopped by itself, as Hazelcast does when the heap runs out. */
    boolean hasFailed();

    /** A member's bus address in words, if this node has used it. */
    Optional<String> addressOf(String member);

    /** Takes what another node's manager has said of a member. */
    void learnAddress(String member, String address);
  }

  /** With a member's id after it, the bus address of that member. */
  public static final String ADDRESS = "vesper.node.";

  public static final int TICK_MILLIS = 250;

  private final Vertx vertx;
  private final Config config;
  private final Loop loop;
  private final Ledger ledger;
  private final Recovery recovery;
  private final Scheduler scheduler;
  private final Host host;
  private final Members members;
  private final Search search;
  private final DeliveryOptions options;
  private final Map<String, Node> byMember = new HashMap<>();
  private final Map<String, Node> upById = new TreeMap<>();
  private final Map<String, NodeInfo> lastNodeInfos = new HashMap<>();
  private final Deque<Channel> dirty = new ArrayDeque<>();
  private List<Node> up = List.of();
  private @Nullable Bytes state;
  private long stateVersion;
  private long epochs;

  public Mesh(
      Config config,
      Loop loop,
      Ledger ledger,
      Recovery recovery,
      Scheduler scheduler,
      Vertx vertx,
      Bus bus,
      Host host) {
    this.vertx = vertx;
    this.config = config;
    this.loop = loop;
    this.ledger = ledger;
    this.recovery = recovery;
    this.scheduler = scheduler;
    this.host = host;
    this.members = Members.of(vertx);
    this.search = new Search(this, members);
    this.options = bus.register(new Packet.Codec());
    recovery.overlook(Mesh::isEchoOfAFailedWrite);
  }

  /**
   * When a socket fails a write, Vert.x 5.2 tells the sender and then throws, because its {@code
   * SendContext.tryFail} always returns false. No API reaches that object, and the throw says
   * nothing of it, so this matches any late failure that one future passes on to a promise.
   */
  static boolean isEchoOfAFailedWrite(Throwable cause) {
    StackTraceElement[] frames = cause.getStackTrace();
    return cause instanceof IllegalStateException
        && frames.length > 2
        && frames[0].getClassName().equals(Promise.class.getName())
        && frames[0].getMethodName().equals("fail")
        && frames[2].getClassName().startsWith("io.vertx.core.impl.future.FutureBase");
  }

  public Future<Void> start() {
    MessageConsumerOptions consumer =
        new MessageConsumerOptions()
            .setAddress(ADDRESS + self())
            .setMaxBufferedMessages(Integer.MAX_VALUE);
    return vertx
        .eventBus()
        .<Packet>consumer(consumer, message -> receive(message.body()))
        .completion();
  }

  /** The nodes that answer, this one too. */
  public List<Node> up() {
    return up;
  }

  /** The node with this id, if it answers. */
  public @Nullable Node node(String id) {
    return upById.get(id);
  }

  /** What the node with this id says of its copy, if it answers and has one. */
  public @Nullable CopyStatus copyStatus(String id) {
    Node node = upById.get(id);
    return node == null ? null : Objects.requireNonNull(node.nodeInfo()).copy();
  }

  /** What a storage node last said of itself, be it up or not. */
  public @Nullable NodeInfo lastNodeInfo(String id) {
    return lastNodeInfos.get(id);
  }

  /** Whether each member has been heard, or has had its time. */
  public boolean hasHeardAll() {
    return members.all().stream()
        .map(this::nodeOf)
        .allMatch(node -> node.isUp() || node.isSilent(timeout()));
  }

  /** This node's state has changed. The others hear of it before anything else from here. */
  public void announce() {
    state = null;
    stateVersion++;
    byMember.values().forEach(node -> node.uplink().channel().prepare());
  }

  public void tick() {
    if (members.hasFailed()) {
      recovery.stop("its link to the cluster has failed");
      scheduler.turn();
      return;
    }
    search.tick();
    List<String> present = members.all();
    present.forEach(this::nodeOf);
    for (Map.Entry<String, Node> each : List.copyOf(byMember.entrySet())) {
      Node node = each.getValue();
      if (node.isUp()
          || present.contains(each.getKey())
          || !node.isSilent(2 * timeout())
          || isMissed(node)) {
        node.tick(timeout());
      } else {
        node.close();
        byMember.remove(each.getKey());
      }
    }
    scheduler.turn();
  }

  /** It may be only cut off, and answer long before the cluster manager has it back. */
  private boolean isMissed(Node node) {
    NodeInfo last = node.nodeInfo();
    return last != null
        && last.equals(lastNodeInfos.get(last.id()))
        && host.expected().contains(last.id());
  }

  /** {@code cluster-node-timeout} in ticks. */
  public long timeout() {
    return config.get(ClusterSettings.NODE_TIMEOUT) / TICK_MILLIS;
  }

  private void receive(Packet packet) {
    if (host.isRunning()) {
      try {
        nodeOf(packet.from()).receive(packet);
      } catch (RuntimeException | Error e) {
        recovery.inBackground(e);
      }
      scheduler.turn();
    }
  }

  Future<String> answer(List<Bytes> question) {
    return question.get(0).is(Search.QUESTION)
        ? search.answer(question.get(1))
        : host.answer(question);
  }

  Node nodeOf(String member) {
    Node node = byMember.get(member);
    if (node == null) {
      MessageProducer<Packet> sender =
          vertx
              .eventBus()
              .sender(
                  ADDRESS + member,
                  new DeliveryOptions(options).setLocalOnly(member.equals(self())));
      node = new Node(this, member, sender::write);
      byMember.put(member, node);
      node.ping();
    }
    return node;
  }

  void heard(Node node, Bytes json) {
    NodeInfo nodeInfo = host.heard(json);
    node.setNodeInfo(nodeInfo);
    if (nodeInfo.isStorage()) {
      lastNodeInfos.put(nodeInfo.id(), nodeInfo);
    }
    host.nodesChanged();
  }

  /** A node has come up or gone down. One that has restarted is briefly there twice. */
  void changed() {
    upById.clear();
    byMember.values().stream()
        .filter(Node::isUp)
        .sorted(
            Comparator.comparingLong(node -> Objects.requireNonNull(node.nodeInfo()).startedAt()))
        .forEach(node -> upById.put(Objects.requireNonNull(node.nodeInfo()).id(), node));
    up = List.copyOf(upById.values());
    host.nodesChanged();
  }

  /** Once the sockets that are ready have been read, so that their clients share a packet. */
  void flushSoon(Channel channel) {
    if (dirty.isEmpty()) {
      loop.submit(this::flush);
    }
    dirty.add(channel);
  }

  private void flush() {
    try {
      for (Channel channel = dirty.poll(); channel != null; channel = dirty.poll()) {
        channel.flush();
      }
    } finally {
      // Or one failure would leave this node mute.
      if (!dirty.isEmpty()) {
        loop.submit(this::flush);
      }
    }
  }

  void later(Runnable task) {
    loop.submit(
        () -> {
          task.run();
          scheduler.turn();
        });
  }

  Bytes state() {
    if (state == null) {
      state = host.state();
    }
    return state;
  }

  long stateVersion() {
    return stateVersion;
  }

  Account openAccount() {
    return ledger.open(Use.CLUSTER);
  }

  long newEpoch() {
    return ++epochs;
  }

  String self() {
    return members.self();
  }

  Host host() {
    return host;
  }
}
