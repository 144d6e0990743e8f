package dev.vesper.front;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandler;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A server's listening sockets, which its fronts share.
 *
 * <p>Vert.x opens every wildcard for both IP families, and cannot be given a socket. So for a
 * wildcard it gets a stand-in on loopback, which is closed at once, and a socket of one family
 * hands its clients to the stand-in's acceptor.
 */
public final class Ports {
  /** What can move to other addresses while the server runs. */
  public interface Listener {
    /** The first half of a move: closes the ports that are not among these. Their clients stay. */
    Future<Void> leaveFor(Endpoints next);

    /**
     * The second half. Vert.x knows a port by its host's name, and would take one that was closed
     * behind its back for open, so each move has a new label to name the hosts by.
     */
    Future<Void> arrive(String label);
  }

  private final AcceptLimit limit;
  private final Families families;
  private final Map<String, Integer> standIns = new ConcurrentHashMap<>();
  private final Map<InetSocketAddress, Future<Channel>> wildcards = new HashMap<>();
  private boolean closed;

  public Ports(AcceptLimit limit, Families families) {
    this.limit = limit;
    this.families = families;
  }

  public static Future<Void> onThreadOf(Context context, Supplier<Future<Void>> action) {
    return Future.future(done -> context.runOnContext(turn -> action.get().onComplete(done)));
  }

  /** Takes the others out of a listener's map of what {@link #open} returned, and closes them. */
  public static Future<Void> closeAllBut(
      List<InetSocketAddress> kept, Map<InetSocketAddress, Supplier<Future<Void>>> open) {
    List<InetSocketAddress> left = new ArrayList<>(open.keySet());
    left.removeAll(kept);
    return Future.join(left.stream().map(open::remove).map(Supplier::get).toList()).mapEmpty();
  }

  AcceptLimit limit() {
    return limit;
  }

  /**
   * Has {@code listen} start a {@code NetServer} or an {@code HttpServer}, and returns what closes
   * its port but not its connections. Those who give the same label share a port.
   */
  public Future<Supplier<Future<Void>>> open(
      InetSocketAddress where,
      @Nullable String label,
      int backlog,
      Predicate<InetAddress> serves,
      Function<SocketAddress, Future<?>> listen) {
    Future<Supplier<Future<Void>>> opened;
    if (families.hasOwnSocket(where.getAddress())) {
      int id =
          standIns.computeIfAbsent(
              label + " " + where, name -> new SecureRandom().nextInt(1, Integer.MAX_VALUE));
      String loopback = InetAddress.getLoopbackAddress().getHostAddress();
      opened =
          listen
              .apply(SocketAddress.sharedRandomPort(id, loopback))
              .compose(
                  server -> {
                    Promise<Channel> here = ContextInternal.current().promise();
                    wildcard(where, backlog, AcceptLimit.portOf(server)).onComplete(here);
                    return here.future();
                  })
              .onSuccess(port -> limit.watch(() -> port, serves))
              .map(port -> () -> close(where, port));
    } else {
      opened =
          listen
              .apply(Endpoints.labelled(where, label))
              .onSuccess(server -> limit.watch(() -> AcceptLimit.portOf(server), serves))
              .map(
                  server ->
                      () ->
                          Future.succeededFuture(server)
                              .map(AcceptLimit::portOf)
                              .compose(limit::closePort));
    }
    return opened.recover(
        cause ->
            Future.failedFuture(
                Endpoints.cannotListen(where.getAddress(), where.getPort(), cause)));
  }

  /** Closes the sockets that Vert.x does not know of. */
  public synchronized Future<?> close() {
    closed = true;
    return Future.join(
        wildcards.values().stream()
            .map(port -> port.compose(limit::closePort).otherwiseEmpty())
            .toList());
  }

  private synchronized Future<Void> close(InetSocketAddress where, Channel port) {
    wildcards.remove(where);
    return limit.closePort(port);
  }

  private synchronized Future<Channel> wildcard(
      InetSocketAddress where, int backlog, Channel standIn) {
    if (closed) {
      return Future.failedFuture("the server has stopped");
    }
    Future<Channel> port = wildcards.get(where);
    if (port == null || port.failed()) {
      port =
          Future.future(
              done -> standIn.eventLoop().execute(() -> replace(standIn, where, backlog, done)));
      wildcards.put(where, port);
    }
    return port;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The promise tells of the end.
  private void replace(
      Channel standIn, InetSocketAddress where, int backlog, Promise<Channel> done) {
    try {
      Relay relay =
          new Relay((ChannelInboundHandler) Objects.requireNonNull(standIn.pipeline().last()));
      standIn.close();
      Channel port = families.socket(where.getAddress(), backlog);
      port.pipeline().addLast(relay);
      standIn
          .eventLoop()
          .register(port)
          .addListener(
              registered -> {
                ChannelFuture bound = port.bind(where);
                bound.addListener(
                    result -> {
                      if (result.isSuccess()) {
                        done.complete(port);
                      } else {
                        port.close();
                        done.fail(result.cause());
                      }
                    });
              });
    } catch (RuntimeException e) {
      done.fail(e);
    }
  }

  private static final class Relay extends ChannelInboundHandlerAdapter {
    private final ChannelInboundHandler acceptor;

    Relay(ChannelInboundHandler acceptor) {
      this.acceptor = acceptor;
    }

    @Override
    public void channelRead(ChannelHandlerContext port, Object socket) throws Exception {
      acceptor.channelRead(port, socket);
    }

    /** Out of descriptors, most likely. To try again at once would spin. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void exceptionCaught(ChannelHandlerContext port, Throwable cause) {
      port.channel().config().setAutoRead(false);
      port.executor()
          .schedule(() -> port.channel().config().setAutoRead(true), 1, TimeUnit.SECONDS);
    }
  }
}
