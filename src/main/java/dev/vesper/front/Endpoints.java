package dev.vesper.front;

import dev.vesper.config.Config;
import dev.vesper.config.NetworkSettings;
import dev.vesper.config.StartupException;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where a server listens.
 *
 * <p>Each address is tried with a plain socket first. That settles a port of 0 for all addresses
 * and fronts at once, and finds a busy port even within one Vertx, which would quietly share it.
 */
public record Endpoints(List<InetAddress> hosts, int port) {
  private static final Logger LOG = LoggerFactory.getLogger(Endpoints.class);

  /**
   * Blocks on name lookups. Throws {@link StartupException} for an address that is not to be had.
   */
  public static Endpoints resolve(Config config) {
    List<InetAddress> hosts = new ArrayList<>();
    int port = config.get(NetworkSettings.PORT);
    for (String word : config.get(NetworkSettings.BIND)) {
      boolean optional = word.startsWith("-");
      InetAddress host = available(optional ? word.substring(1) : word, optional);
      // Java's wildcard address serves IPv4 and IPv6 alike, and so covers all the others.
      if (host != null && host.isAnyLocalAddress()) {
        return new Endpoints(List.of(host), probe(host, port));
      }
      if (host != null && !hosts.contains(host)) {
        port = probe(host, port);
        hosts.add(host);
      }
    }
    if (hosts.isEmpty()) {
      throw new StartupException("Cannot listen: bind names no address that this machine has.");
    }
    return new Endpoints(List.copyOf(hosts), port);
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
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(host, port));
      return socket.getLocalPort();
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

  static String format(InetSocketAddress address) {
    return NetUtil.toSocketAddressString(
        NetUtil.toAddressString(address.getAddress()), address.getPort());
  }

  /** Each as {@code host:port}. */
  public List<String> names() {
    return hosts.stream().map(host -> format(new InetSocketAddress(host, port))).toList();
  }
}
