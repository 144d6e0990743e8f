package dev.vesper.front;

import dev.vesper.bus.Bus;
import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.AuthState;
import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.bus.BusMessage.Replies;
import dev.vesper.config.Config;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.memory.Account;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import dev.vesper.resp.wire.RequestLimits;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.SocketAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts connections. A server has {@code io-threads} of these, which share its ports. */
public final class FrontVerticle extends VerticleBase implements Ports.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(FrontVerticle.class);

  /** How long a server that stops waits for its clients to take their last replies. */
  private static final long LINGER_MILLIS = 2000;

  private record ConfiguredLimits(Config config) implements RequestLimits {
    @Override
    public long longestBulk() {
      return config.get(NetworkSettings.PROTO_MAX_BULK_LEN);
    }

    @Override
    public long largestCommand() {
      return config.get(NetworkSettings.CLIENT_QUERY_BUFFER_LIMIT);
    }
  }

  private final Config config;
  private final Bus bus;
  private final Ledger ledger;
  private final ReadBuffer reads;
  private final WriteBuffer writes = new WriteBuffer();
  private final DirectMemory direct = new DirectMemory();

  private final Certificates certificates;
  private final Ports ports;
  private final Future<?> mayOpen;
  private final Future<?> serverStopped;
  private final String address;
  private final Map<Long, Connection> connections = new HashMap<>();
  private final List<NetServer> servers = new ArrayList<>();
  private final Map<InetSocketAddress, Supplier<Future<Void>>> listening = new HashMap<>();
  private volatile Endpoints endpoints;

  /** What the first clients have sent. Null once all of the server's ports are open. */
  private @Nullable List<BusMessage> early = new ArrayList<>();

  private @Nullable Consumer<BusMessage> toStorage;
  private @Nullable BusyPoll poll;
  private long nextId;

  /** The number tells this front, and its connections, from the server's others. */
  public FrontVerticle(
      Config config,
      Bus bus,
      Ledger ledger,
      Endpoints endpoints,
      Certificates certificates,
      Ports ports,
      int number,
      Future<?> mayOpen,
      Future<?> serverStopped) {
    this.serverStopped = serverStopped;
    this.mayOpen = mayOpen;
    this.config = config;
    this.bus = bus;
    this.ledger = ledger;
    this.reads = new ReadBuffer(ledger.budget());
    this.endpoints = endpoints;
    this.certificates = certificates;
    this.ports = ports;
    this.address = bus.address("front." + number);
    this.nextId = (long) number << 48;
  }

  @Override
  public Future<?> start() {
    toStorage = bus.sender(bus.storageAddress(), context);
    boolean coreToSpare = Runtime.getRuntime().availableProcessors() > 1;
    poll =
        new BusyPoll(
            ((ContextInternal) context).nettyEventLoop(),
            () -> coreToSpare ? config.get(NetworkSettings.BUSY_POLL_USEC) : 0);
    context.exceptionHandler(this::onFailure);
    Promise<Void> onThisContext = Promise.promise();
    mayOpen.onComplete(
        result -> context.runOnContext(turn -> onThisContext.complete(null, result.cause())));
    Future<?> ready =
        onThisContext
            .future()
            .compose(open -> bus.listen(address, messages -> messages.forEach(this::onMessage)));
    ready = ready.compose(done -> openPorts(null));
    Path socket = endpoints.unixSocket();
    return socket == null ? ready : ready.compose(done -> listen(socket));
  }

  /** Opens those that are not open. Fronts that give the same label share a port. */
  private Future<Void> openPorts(@Nullable String label) {
    Future<?> ready = Future.succeededFuture();
    for (InetSocketAddress plain : endpoints.clientAddresses(false)) {
      if (!listening.containsKey(plain)) {
        ready = ready.compose(done -> listen(plain, label, false));
      }
    }
    for (InetSocketAddress secure : endpoints.clientAddresses(true)) {
      if (!listening.containsKey(secure)) {
        ready = ready.compose(done -> listen(secure, label, true));
      }
    }
    return ready.mapEmpty();
  }

  /** All of the server's ports are open, so clients may now have answers. */
  public void serve() {
    context.runOnContext(
        turn -> {
          List<BusMessage> waiting = Objects.requireNonNull(early);
          early = null;
          waiting.forEach(Objects.requireNonNull(toStorage));
        });
  }

  private void sendOnceServing(BusMessage message) {
    if (early == null) {
      Objects.requireNonNull(toStorage).accept(message);
    } else {
      early.add(message);
    }
  }

  @Override
  public Future<Void> leaveFor(Endpoints next) {
    return Ports.onThreadOf(
        context,
        () -> {
          endpoints = next;
          List<InetSocketAddress> kept = new ArrayList<>(next.clientAddresses(false));
          kept.addAll(next.clientAddresses(true));
          return Ports.closeAllBut(kept, listening);
        });
  }

  @Override
  public Future<Void> arrive(String label) {
    return Ports.onThreadOf(context, () -> openPorts(label));
  }

  /** Stays for the replies that storage sends while it stops. */
  @Override
  public Future<?> stop() {
    return serverStopped.otherwiseEmpty();
  }

  /** Closes the ports and the connections, after the replies that are on their way. */
  public Future<Void> close() {
    return Ports.onThreadOf(context, this::closeServers);
  }

  private Future<Void> closeServers() {
    long timer = vertx.setTimer(LINGER_MILLIS, late -> abortAll());
    return Future.join(servers.stream().map(NetServer::close).toList())
        .andThen(
            closed -> {
              vertx.cancelTimer(timer);
              abortAll();
              connections.values().forEach(Connection::release);
              reads.close();
              writes.close();
              Optional.ofNullable(endpoints.unixSocket()).ifPresent(SocketFile::remove);
            })
        .mapEmpty();
  }

  /** Messages to or from storage may be lost, and there is no telling whose. */
  private void onFailure(Throwable cause) {
    abortAll();
    LOG.error("Closing the connections of an I/O thread after a failure on it.", cause);
  }

  private void abortAll() {
    List.copyOf(connections.values()).forEach(connection -> connection.wire().abort());
  }

  private NetServerOptions options() {
    return new NetServerOptions().setAcceptBacklog(config.get(NetworkSettings.TCP_BACKLOG));
  }

  private Future<?> listen(InetSocketAddress where, @Nullable String label, boolean secure) {
    return ports
        .open(
            where,
            label,
            config.get(NetworkSettings.TCP_BACKLOG),
            local -> endpoints.serves(local),
            at ->
                secure
                    ? listen(at, certificates.secure(options()), this::onConnect)
                        .onSuccess(this::followReloads)
                    : listen(at, options(), this::onConnect))
        .onSuccess(closer -> listening.put(where, closer));
  }

  private Future<?> listen(Path path) {
    int mode = config.get(NetworkSettings.UNIXSOCKETPERM);
    String name = path + ":0";
    return listen(
            SocketAddress.domainSocketAddress(path.toString()),
            options(),
            socket -> open(new Wire(socket, context, writes), name, name, true))
        .onSuccess(server -> ports.limit().watch(() -> AcceptLimit.portOf(server), local -> true))
        .compose(
            server ->
                vertx.executeBlocking(
                    () -> {
                      if (mode != 0) {
                        SocketFile.setMode(path, mode);
                      }
                      return server;
                    }))
        .recover(cause -> Future.failedFuture(SocketFile.cannotListen(path, cause)));
  }

  private Future<NetServer> listen(
      SocketAddress where, NetServerOptions options, Handler<NetSocket> onConnect) {
    return vertx
        .createNetServer(options)
        .connectHandler(
            socket -> {
              ports.limit().adopt(socket);
              onConnect.handle(socket);
            })
        .exceptionHandler(cause -> LOG.debug("Could not accept a client: {}", cause.getMessage()))
        .listen(where)
        .onSuccess(servers::add);
  }

  private void followReloads(NetServer server) {
    certificates.onReload(
        options ->
            server
                .updateSSLOptions(options, true)
                .onFailure(
                    cause -> LOG.warn("Keeping the old TLS settings: {}", cause.getMessage())));
  }

  private void onConnect(NetSocket socket) {
    Wire wire = new Wire(socket, context, writes);
    InetSocketAddress remote = wire.remote();
    InetSocketAddress local = wire.local();
    if (remote == null || local == null || !endpoints.serves(local.getAddress())) {
      wire.abort();
      return;
    }
    wire.keepAlive(config.get(NetworkSettings.TCP_KEEPALIVE));
    open(
        wire,
        Endpoints.format(remote),
        Endpoints.format(local),
        remote.getAddress().isLoopbackAddress());
  }

  private void open(Wire wire, String remote, String local, boolean loopback) {
    long id = nextId++;
    Consumer<BusMessage> storage =
        early == null ? Objects.requireNonNull(toStorage) : this::sendOnceServing;
    Account account = ledger.open(Use.CLIENTS);
    Connection connection =
        new Connection(
            id,
            wire,
            new ConfiguredLimits(config),
            account,
            direct,
            storage,
            () -> connections.remove(id));
    connections.put(id, connection);
    storage.accept(new Opened(id, address, remote, local, loopback, account));
    wire.listen(reads, Objects.requireNonNull(poll), connection);
  }

  private void onMessage(BusMessage message) {
    Connection connection = connections.get(message.connection());
    if (connection == null) {
      message.drop();
      return;
    }
    try {
      if (message instanceof Replies replies) {
        connection.onReplies(replies);
      } else if (message instanceof AuthState state) {
        connection.onAuthState(state.admitted());
      } else if (message instanceof BusMessage.Grant grant) {
        connection.onGrant(grant.granted());
      }
    } catch (RuntimeException | Error e) {
      connection.wire().fail(e);
    }
  }
}
