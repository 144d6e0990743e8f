package dev.vesper.config.settings;

import static dev.vesper.config.Setting.Trait.FIXED;
import static dev.vesper.config.Setting.Trait.IMMUTABLE;

import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.util.List;

/** Where the server listens, and what it allows a connection. */
public final class NetworkSettings {
  private static final long MB = 1 << 20;

  private static final Syntax<List<String>> ADDRESSES =
      new Syntax<List<String>>(
              "addresses", Syntax.Shape.WORDS, Syntax::words, all -> String.join(" ", all))
          .require(all -> all.size() <= 16, "Too many bind addresses specified.");

  public static final Setting<Integer> PORT =
      new Setting<>(
          "port",
          Syntax.TCP_PORT,
          "6379",
          "The TCP port. 0 takes any free one, or none if there is a `tls-port` or a `unixsocket`.");
  public static final Setting<List<String>> BIND =
      new Setting<>(
          "bind",
          ADDRESSES,
          "127.0.0.1 -::1",
          "Where to listen: `*` is all of IPv4, `::*` all of IPv6, and `-` marks an optional address.");
  public static final Setting<String> UNIXSOCKET =
      new Setting<>(
          "unixsocket",
          Syntax.PATH,
          "",
          "A Unix socket to listen on, relative to `dir`.",
          IMMUTABLE);
  public static final Setting<Integer> UNIXSOCKETPERM =
      new Setting<>(
          "unixsocketperm",
          Syntax.word("octal", NetworkSettings::parseMode, Integer::toOctalString),
          "0",
          "That socket's permissions. 0 leaves them to the umask.",
          IMMUTABLE);
  public static final Setting<Integer> HTTP_PORT =
      new Setting<>(
          "http-port",
          Syntax.TCP_PORT,
          "0",
          "The port for health checks and metrics. 0 means none.",
          FIXED);
  public static final Setting<Integer> TCP_BACKLOG =
      new Setting<>(
          "tcp-backlog",
          Syntax.NATURAL,
          "511",
          "How many connections may wait to be accepted.",
          IMMUTABLE);
  public static final Setting<Integer> TCP_KEEPALIVE =
      new Setting<>(
          "tcp-keepalive",
          Syntax.NATURAL,
          "300",
          "Seconds of silence before TCP probes a client. 0 never probes.");
  public static final Setting<Integer> TIMEOUT =
      new Setting<>(
          "timeout",
          Syntax.NATURAL,
          "0",
          "Seconds before an idle client is disconnected. 0 never does.");
  public static final Setting<Integer> MAXCLIENTS =
      new Setting<>(
          "maxclients",
          Syntax.POSITIVE,
          "10000",
          "The most clients connected at once, within the limit of open files.");
  public static final Setting<Integer> IO_THREADS =
      new Setting<>(
          "io-threads",
          Syntax.integer(1, 128),
          "1",
          "Event loops for sockets. With 1, sockets share the keyspace's loop.",
          IMMUTABLE);
  public static final Setting<Integer> BUSY_POLL_USEC =
      new Setting<>(
          "busy-poll-usec",
          Syntax.integer(0, 1000),
          "50",
          "While requests follow each other this closely, the server polls for the next and does not sleep. 0 saves CPU time.");
  public static final Setting<Boolean> PROTECTED_MODE =
      new Setting<>(
          "protected-mode",
          Syntax.BOOL,
          "yes",
          "Refuses clients from other machines while there is no password.");
  public static final Setting<Long> PROTO_MAX_BULK_LEN =
      new Setting<>(
          "proto-max-bulk-len",
          Syntax.memory(MB, 1024 * MB),
          "512mb",
          "The longest argument or string, from 1mb to 1gb.");
  public static final Setting<Long> CLIENT_QUERY_BUFFER_LIMIT =
      new Setting<>(
          "client-query-buffer-limit",
          Syntax.memory(MB, Long.MAX_VALUE),
          "1gb",
          "The most input that one client may have waiting to run.");
  public static final Setting<OutputBufferLimits> CLIENT_OUTPUT_BUFFER_LIMIT =
      new Setting<>(
          "client-output-buffer-limit",
          OutputBufferLimits.SYNTAX,
          "normal 0 0 0 replica 256mb 64mb 60 pubsub 32mb 8mb 60",
          "How much unread output disconnects a client of each class. 0 is no limit.");

  static final List<Setting<?>> ALL =
      List.of(
          PORT,
          BIND,
          UNIXSOCKET,
          UNIXSOCKETPERM,
          HTTP_PORT,
          TCP_BACKLOG,
          TCP_KEEPALIVE,
          TIMEOUT,
          MAXCLIENTS,
          IO_THREADS,
          BUSY_POLL_USEC,
          PROTECTED_MODE,
          PROTO_MAX_BULK_LEN,
          CLIENT_QUERY_BUFFER_LIMIT,
          CLIENT_OUTPUT_BUFFER_LIMIT);

  private NetworkSettings() {}

  /** The port now, given the one that the server started on. */
  public static int port(Config config, int first) {
    return config.get(PORT) == 0 ? first : config.get(PORT);
  }

  private static int parseMode(String text) {
    if (!text.matches("0*[0-7]{1,3}")) {
      throw new ConfigException("argument must be an octal number between 0 and 777");
    }
    return Integer.parseInt(text, 8);
  }
}
