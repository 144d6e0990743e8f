package dev.vesper.front;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.util.AttributeKey;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.impl.tcp.TcpHttpServer;
import io.vertx.core.internal.CloseableResource;
import io.vertx.core.internal.http.HttpServerInternal;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.impl.tcp.NetServerImpl;
import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stops a server's ports from accepting while too many sockets are open, so that a flood waits in
 * the system's backlog and leaves descriptors for saving.
 *
 * <p>{@code maxclients} cannot do that. Vert.x accepts on a thread of its own however busy storage
 * is, and shows a TLS socket only after its handshake. It has no API for a port's channel either,
 * which is why this class reads private fields.
 */
public final class AcceptLimit {
  private static final Logger LOG = LoggerFactory.getLogger(AcceptLimit.class);
  private static final AttributeKey<Boolean> COUNTED = AttributeKey.valueOf("vesper.counted");

  private final LongSupplier most;
  private final Set<Channel> ports = new HashSet<>();
  private long open;
  private boolean accepting = true;

  public AcceptLimit(LongSupplier most) {
    this.most = most;
  }

  /** Closes a server's port. Closing the server itself would close its connections too. */
  @SuppressWarnings("FutureReturnValueIgnored") // The promise tells of the end.
  Future<Void> closePort(Channel port) {
    synchronized (this) {
      ports.remove(port);
    }
    if (port.eventLoop().isShuttingDown()) {
      return Future.succeededFuture();
    }
    // A selector lets go of a closed socket only in its next round, which a timer waits for.
    return Future.future(
        done ->
            port.close()
                .addListener(
                    closed ->
                        port.eventLoop()
                            .schedule(() -> done.complete(), 1, TimeUnit.MILLISECONDS)));
  }

  /**
   * Counts the sockets that this port accepts from now on, and closes, unread, each that came to an
   * address which is not served.
   */
  void watch(Supplier<Channel> port, Predicate<InetAddress> serves) {
    try {
      add(port.get(), serves);
    } catch (RuntimeException | LinkageError e) {
      LOG.warn(
          "With this version of Vert.x, a flood of connections can use up the limit of open files: {}",
          e.toString());
    }
  }

  static boolean reachesPorts() {
    try {
      return NetServerImpl.class.getDeclaredField("resource").getType() == CloseableResource.class;
    } catch (NoSuchFieldException | LinkageError e) {
      return false;
    }
  }

  /** Of a {@link NetServer} or an {@link HttpServer} that listens. */
  static Channel portOf(Object server) {
    Object tcp =
        server instanceof HttpServerInternal http
            ? ((TcpHttpServer) http.unwrap()).tcpServer()
            : server;
    try {
      Object shared = ((CloseableResource<?>) read(NetServerImpl.class, "resource", tcp)).get();
      return (Channel) ((Future<?>) read(shared.getClass(), "bindFuture", shared)).result();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot reach the socket of a port", e);
    }
  }

  private static Object read(Class<?> type, String name, Object owner)
      throws ReflectiveOperationException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  /** The fronts share each port. */
  private synchronized void add(Channel port, Predicate<InetAddress> serves) {
    if (ports.add(port)) {
      port.config().setAutoRead(accepting);
      port.pipeline().addFirst(new Counter(serves));
    }
  }

  /** Counts a socket that came before its port was watched. */
  void adopt(NetSocket socket) {
    Channel channel = ((NetSocketInternal) socket).channelHandlerContext().channel();
    if (!channel.hasAttr(COUNTED)) {
      count(1);
      channel.closeFuture().addListener(closed -> count(-1));
    }
  }

  private synchronized void count(int change) {
    open += change;
    if (accepting != (open < most.getAsLong())) {
      accepting = !accepting;
      ports.stream().filter(Channel::isOpen).forEach(port -> port.config().setAutoRead(accepting));
    }
  }

  private final class Counter extends ChannelInboundHandlerAdapter {
    private final Predicate<InetAddress> serves;

    Counter(Predicate<InetAddress> serves) {
      this.serves = serves;
    }

    @Override
    public void channelRead(ChannelHandlerContext port, Object socket) {
      if (((Channel) socket).localAddress() instanceof InetSocketAddress local
          && !serves.test(local.getAddress())) {
        ((Channel) socket).unsafe().closeForcibly();
        return;
      }
      ((Channel) socket).attr(COUNTED).set(true);
      count(1);
      // This gives the socket its event loop, which a listener needs.
      port.fireChannelRead(socket);
      ((Channel) socket).closeFuture().addListener(closed -> count(-1));
    }
  }
}
