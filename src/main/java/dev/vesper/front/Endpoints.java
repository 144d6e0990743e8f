package dev.vesper.front;

import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.TlsSettings;
import io.netty.util.NetUtil;
import io.vertx.core.net.SocketAddress;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.StandardProtocolFamily;
import java.net.UnknownHostException;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where a server listens.
 *
 * <p>Each address is tried with a plain socket first. That settles a port of 0 for all addresses
 * and fronts at once, and finds a busy port even within one Vertx, which would quietly share it.
 * Here a port of 0 is one that is not in use.
 */
public record Endpoints(
    List<InetAddress> hosts,
    int port,
    int tlsPort,
    int httpPort,
    int directPort,
    @Nullable Path unixSocket,
    Families families) {
  private static final Logger LOG = LoggerFactory.getLogger(Endpoints.class);

  /**
   * Blocks on name lookups. Throws {@link StartupException} for an address that is not to be had.
   */
  public static Endpoints resolve(Config config, int lastDirectPort, Families families) {
    int port = config.get(NetworkSettings.PORT);
    int tlsPort = config.get(TlsSettings.PORT);
    int httpPort = config.get(NetworkSettings.HTTP_PORT);
    String socketName = config.get(NetworkSettings.UNIXSOCKET);
    Path unixSocket =
        socketName.isEmpty() ? null : config.get(PersistenceSettings.DIR).resolve(socketName);
    boolean plain = port != 0 || (tlsPort == 0 && unixSocket == null);
    boolean node = config.get(ClusterSettings.ENABLED);
    List<InetAddress> hosts =
        plain || node || tlsPort != 0 || httpPort != 0 ? hosts(config) : List.of();
    port = plain ? probe(families, hosts, port) : 0;
    IntStream.of(tlsPort, httpPort)
        .filter(other -> other != 0)
        .forEach(other -> probe(families, hosts, other));
    if (unixSocket != null) {
      SocketFile.makeWay(unixSocket);
    }
    int directPort = node ? directPort(config, families, hosts, lastDirectPort) : 0;
    return new Endpoints(hosts, port, tlsPort, httpPort, directPort, unixSocket, families);
  }

  /** Blocks on name lookups. The same, with {@code bind} as it is now and this plain port. */
  public Endpoints moved(Config config, int newPort) {
    return new Endpoints(
        hosts(config), newPort, tlsPort, httpPort, directPort, unixSocket, families);
  }

  /** A wildcard covers the other addresses of its family, and all if its socket takes both. */
  private static List<InetAddress> bound(Families families, List<InetAddress> hosts) {
    List<InetAddress> bound = new ArrayList<>(hosts);
    for (InetAddress host : hosts) {
      if (families.hasOwnSocket(host)) {
        bound.removeIf(other -> !other.equals(host) && other.getClass() == host.getClass());
      } else if (host.isAnyLocalAddress()) {
        return List.of(host);
      }
    }
    return bound;
  }

  /**
   * Whether {@code bind} names this address of the machine. A socket for both families accepts
   * others too.
   */
  public boolean serves(InetAddress local) {
    for (InetAddress host : hosts) {
      if (host.equals(local)
          || (host.isAnyLocalAddress()
              && host instanceof Inet4Address == local instanceof Inet4Address)) {
        return true;
      }
    }
    return false;
  }

  /** Clients remember it, so a node that is free to choose takes its last one if it can. */
  private static int directPort(
      Config config, Families families, List<InetAddress> hosts, int last) {
    int given = config.get(ClusterSettings.DIRECT_PORT);
    try {
      return probe(families, hosts, given == 0 ? last : given);
    } catch (StartupException taken) {
      return probe(families, hosts, given);
    }
  }

  private static int probe(Families families, List<InetAddress> hosts, int port) {
    int found = port;
    for (InetAddress host : bound(families, hosts)) {
      // Java cannot try the IPv6 wildcard alone. Vert.x does not share that socket, so its bind
      // tells.
      if (found == 0 || host instanceof Inet4Address || !families.hasOwnSocket(host)) {
        found = probe(host, found);
      }
    }
    return found;
  }

  private static List<InetAddress> hosts(Config config) {
    List<InetAddress> hosts = new ArrayList<>();
    for (String word : config.get(NetworkSettings.BIND)) {
      boolean optional = word.startsWith("-");
      InetAddress host = available(optional ? word.substring(1) : word, optional);

      if (host != null && !hosts.contains(host)) {
        hosts.add(host);
      }
    }
    if (hosts.isEmpty()) {
      throw new StartupException("Cannot listen: bind names no address that this machine has.");
    }
    return List.copyOf(hosts);
  }

  private static @Nullable InetAddress available(String name, boolean optional) {
    try (ServerSocket socket = new ServerSocket()) {
      String literal = name.equals("*") ? "0.0.0.0" : name.equals("::*") ? "::" : name;
      InetAddress host = InetAddress.getAllByName(literal)[0];
      socket.bind(new InetSocketAddress(host, 0));
      return host;
    } catch (IOException e) {
      if (optional) {
        LOG.debug("Not listening on the optional address {}: {}", name, e.getMessage());
        return null;
      }
      throw new StartupException(
          "Cannot listen on " + name + ": " + e.getMessage() + ". Check the setting bind.", e);
    }
  }

  private static int probe(InetAddress host, int port) {
    try (ServerSocketChannel socket =
        host instanceof Inet4Address
            ? ServerSocketChannel.open(StandardProtocolFamily.INET)
            : ServerSocketChannel.open()) {
      socket.bind(new InetSocketAddress(host, port));
      return socket.socket().getLocalPort();
    } catch (IOException e) {
      throw cannotListen(host, port, e);
    }
  }

  public static StartupException cannotListen(InetAddress host, int port, Throwable cause) {
    String where = format(new InetSocketAddress(host, port));
    return new StartupException(
        "Cannot listen on "
            + where
            + ": "
            + cause.getMessage()
            + ". Choose another port with --port.",
        cause);
  }

  /** The same address under another host name, if there is a label. */
  static SocketAddress labelled(InetSocketAddress where, @Nullable String label) {
    if (label == null) {
      return SocketAddress.inetSocketAddress(where);
    }
    InetAddress host = where.getAddress();
    String name = label + "-" + host.getHostAddress();
    try {
      InetAddress named =
          host instanceof Inet6Address six && six.getScopeId() != 0
              ? Inet6Address.getByAddress(name, six.getAddress(), six.getScopeId())
              : InetAddress.getByAddress(name, host.getAddress());
      return SocketAddress.inetSocketAddress(new InetSocketAddress(named, where.getPort()));
    } catch (UnknownHostException e) {
      throw new IllegalStateException("an address has a valid length", e);
    }
  }

  static String format(InetSocketAddress address) {
    return NetUtil.toSocketAddressString(
        NetUtil.toAddressString(address.getAddress()), address.getPort());
  }

  /** One of the ports on each host, or nothing if it is not in use. */
  public List<InetSocketAddress> addresses(int onPort) {
    return onPort == 0
        ? List.of()
        : bound(families, hosts).stream().map(host -> new InetSocketAddress(host, onPort)).toList();
  }

  /** Where clients connect with TLS, or without. The direct port has TLS if any port has. */
  List<InetSocketAddress> clientAddresses(boolean secure) {
    List<InetSocketAddress> all = new ArrayList<>(addresses(secure ? tlsPort : port));
    if (secure == (tlsPort != 0)) {
      all.addAll(addresses(directPort));
    }
    return all;
  }

  /** Where a client on this machine connects, without TLS if it can. */
  public String uri() {
    if (port == 0 && tlsPort == 0) {
      return "unix://" + unixSocket;
    }
    InetAddress host = hosts.get(0);
    if (host.isAnyLocalAddress()) {
      host = serves(NetUtil.LOCALHOST4) ? NetUtil.LOCALHOST4 : NetUtil.LOCALHOST6;
    }
    return (port == 0 ? "rediss://" : "redis://")
        + format(new InetSocketAddress(host, port == 0 ? tlsPort : port));
  }

  /** For the log. */
  public List<String> names() {
    List<String> names = new ArrayList<>();
    addresses(port).forEach(address -> names.add(format(address)));
    addresses(tlsPort).forEach(address -> names.add(format(address) + " (TLS)"));
    addresses(httpPort).forEach(address -> names.add(format(address) + " (HTTP)"));
    if (unixSocket != null) {
      names.add(unixSocket.toString());
    }
    return names;
  }
}
