package dev.vesper.front;

import dev.vesper.bus.Bus;
import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.bus.BusMessage.Replies;
import dev.vesper.config.Config;
import dev.vesper.config.NetworkSettings;
import dev.vesper.resp.wire.RequestLimits;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.VerticleBase;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Accepts connections. A server has {@code io-threads} of these, which share its ports. */
public final class FrontVerticle extends VerticleBase {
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
  private final Endpoints endpoints;
  private final Future<?> mayOpen;
  private final Future<?> serverStopped;
  private final String address;
  private final Map<Long, Connection> connections = new HashMap<>();
  private final List<NetServer> servers = new ArrayList<>();
  private long nextId;

  /** The number tells this front, and its connections, from the server's others. */
  public FrontVerticle(
      Config config,
      Bus bus,
      Endpoints endpoints,
      int number,
      Future<?> mayOpen,
      Future<?> serverStopped) {
    this.serverStopped = serverStopped;
    this.mayOpen = mayOpen;
    this.config = config;
    this.bus = bus;
    this.endpoints = endpoints;
    this.address = bus.address("front." + number);
    this.nextId = (long) number << 48;
  }

  @Override
  public Future<?> start() {
    Promise<Void> onThisContext = Promise.promise();
    mayOpen.onComplete(
        result -> context.runOnContext(turn -> onThisContext.complete(null, result.cause())));
    Future<?> ready = onThisContext.future().compose(open -> bus.listen(address, this::onMessage));
    for (InetAddress host : endpoints.hosts()) {
      ready = ready.compose(done -> listen(host));
    }
    return ready;
  }

  /** Stays for the replies that storage sends while it stops. */
  @Override
  public Future<?> stop() {
    return serverStopped.otherwiseEmpty();
  }

  /** Closes the ports and the connections, after the replies that are on their way. */
  public Future<Void> close() {
    return Future.future(
        done ->
            context.runOnContext(
                turn ->
                    Future.join(servers.stream().map(NetServer::close).toList())
                        .<Void>mapEmpty()
                        .onComplete(done)));
  }

  private Future<NetServer> listen(InetAddress host) {
    NetServerOptions options =
        new NetServerOptions().setAcceptBacklog(config.get(NetworkSettings.TCP_BACKLOG));
    return vertx
        .createNetServer(options)
        .connectHandler(this::onConnect)
        .listen(SocketAddress.inetSocketAddress(new InetSocketAddress(host, endpoints.port())))
        .onSuccess(servers::add)
        .recover(
            cause -> Future.failedFuture(Endpoints.cannotListen(host, endpoints.port(), cause)));
  }

  private void onConnect(NetSocket socket) {
    long id = nextId++;
    Wire wire = new Wire(socket, context);
    InetSocketAddress remote = wire.remote();
    InetSocketAddress local = wire.local();
    if (remote == null || local == null) {
      wire.abort();
      return;
    }
    wire.keepAlive(config.get(NetworkSettings.TCP_KEEPALIVE));
    Connection connection = new Connection(id, wire, new ConfiguredLimits(config), this::toStorage);
    connections.put(id, connection);
    boolean loopback = remote.getAddress().isLoopbackAddress();
    toStorage(new Opened(id, address, Endpoints.format(remote), Endpoints.format(local), loopback));
    connection.start(() -> connections.remove(id));
  }

  private void toStorage(BusMessage message) {
    bus.send(bus.storageAddress(), message);
  }

  private void onMessage(BusMessage message) {
    Connection connection = connections.get(message.connection());
    if (connection != null && message instanceof Replies replies) {
      connection.onReplies(replies);
    }
  }
}
