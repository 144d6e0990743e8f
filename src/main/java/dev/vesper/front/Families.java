package dev.vesper.front;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.unix.IntegerUnixChannelOption;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.channels.spi.SelectorProvider;

/** For which IP families a transport can open a wildcard socket that refuses the other. */
public enum Families {
  BOTH,
  /** Java's own sockets have no {@code IPV6_V6ONLY}. */
  IPV4,
  NEITHER;

  public static Families of(Vertx vertx) {
    if (!AcceptLimit.reachesPorts()) {
      return NEITHER;
    }
    if (!vertx.isNativeTransportEnabled()) {
      return IPV4;
    }
    String transport = ((VertxInternal) vertx).transport().getClass().getSimpleName();
    return transport.startsWith("Epoll") ? BOTH : NEITHER;
  }

  boolean hasOwnSocket(InetAddress host) {
    return host.isAnyLocalAddress()
        && (this == BOTH || (this == IPV4 && host instanceof Inet4Address));
  }

  Channel socket(InetAddress wildcard, int backlog) {
    Channel port =
        this == BOTH
            ? Epoll.socket(wildcard instanceof Inet4Address)
            : new NioServerSocketChannel(SelectorProvider.provider(), SocketProtocolFamily.INET);
    port.config().setOption(ChannelOption.SO_REUSEADDR, true);
    port.config().setOption(ChannelOption.SO_BACKLOG, backlog);
    return port;
  }

  /** A class of its own, as the native transport is optional. */
  private static final class Epoll {
    private static final int IPPROTO_IPV6 = 41;
    private static final int IPV6_V6ONLY = 26;
    private static final ChannelOption<Integer> ONLY_SIX =
        new IntegerUnixChannelOption("IPV6_V6ONLY", IPPROTO_IPV6, IPV6_V6ONLY);

    static Channel socket(boolean four) {
      Channel port =
          new EpollServerSocketChannel(
              four ? SocketProtocolFamily.INET : SocketProtocolFamily.INET6);
      if (!four) {
        port.config().setOption(ONLY_SIX, 1);
      }
      return port;
    }
  }
}
