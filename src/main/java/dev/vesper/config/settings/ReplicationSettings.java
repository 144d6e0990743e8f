package dev.vesper.config.settings;

import static dev.vesper.config.Setting.Trait.IMMUTABLE;
import static dev.vesper.config.Setting.Trait.SENSITIVE;

import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.util.List;
import java.util.Optional;

/** Being a replica, and having replicas. */
public final class ReplicationSettings {
  /** Where a server listens. */
  public record Address(String host, int port) {
    /** Whether the text could be a host's name or address, and cannot forge a field of INFO. */
    public static boolean isHost(String text) {
      return text.matches("[\\w.:%-]{1,255}");
    }

    private static Optional<Address> parse(String text) {
      List<String> words = Syntax.words(text);
      if (words.isEmpty() || String.join(" ", words).equalsIgnoreCase("no one")) {
        return Optional.empty();
      }
      if (words.size() != 2 || !isHost(words.get(0))) {
        throw new ConfigException("argument must be a host and a port, or 'no one'");
      }
      return Optional.of(new Address(words.get(0), Syntax.TCP_PORT.parser().apply(words.get(1))));
    }

    @Override
    public String toString() {
      return host + " " + port;
    }
  }

  public static final Setting<Optional<Address>> REPLICAOF =
      new Setting<>(
          "replicaof slaveof",
          new Syntax<>(
              "host and port",
              Syntax.Shape.WORDS,
              Address::parse,
              master -> master.map(Address::toString).orElse("")),
          "",
          "The master to copy. The command `REPLICAOF` changes it.",
          IMMUTABLE);
  public static final Setting<String> MASTERAUTH =
      new Setting<>(
          "masterauth primaryauth", Syntax.TEXT, "", "The password to give the master.", SENSITIVE);
  public static final Setting<String> MASTERUSER =
      new Setting<>(
          "masteruser primaryuser", Syntax.TEXT, "", "The user to be on the master.", SENSITIVE);
  public static final Setting<Boolean> REPLICA_READ_ONLY =
      new Setting<>(
          "replica-read-only slave-read-only",
          Syntax.BOOL,
          "yes",
          "A replica refuses its clients' writes.");
  public static final Setting<Boolean> REPLICA_SERVE_STALE_DATA =
      new Setting<>(
          "replica-serve-stale-data slave-serve-stale-data",
          Syntax.BOOL,
          "yes",
          "A replica answers while its link is down.");
  public static final Setting<Integer> REPLICA_PRIORITY =
      new Setting<>(
          "replica-priority slave-priority",
          Syntax.NATURAL,
          "100",
          "Sentinel promotes the replica with the lowest, but never one with 0.");
  public static final Setting<Boolean> REPLICA_ANNOUNCED =
      new Setting<>(
          "replica-announced", Syntax.BOOL, "yes", "Sentinel tells its clients of this replica.");
  public static final Setting<String> REPLICA_ANNOUNCE_IP =
      new Setting<>(
          "replica-announce-ip slave-announce-ip",
          Syntax.TEXT,
          "",
          "The address that the master lists this replica under.");
  public static final Setting<Integer> REPLICA_ANNOUNCE_PORT =
      new Setting<>(
          "replica-announce-port slave-announce-port",
          Syntax.TCP_PORT,
          "0",
          "The port that the master lists this replica under.");
  public static final Setting<Long> REPL_BACKLOG_SIZE =
      new Setting<>(
          "repl-backlog-size",
          Syntax.memory(1, Long.MAX_VALUE),
          "1mb",
          "How much of the latest writes is kept for replicas that reconnect.");
  public static final Setting<Long> REPL_BACKLOG_TTL =
      new Setting<>(
          "repl-backlog-ttl",
          Syntax.COUNT,
          "3600",
          "Seconds without a replica before a master drops that. 0 never does.");
  public static final Setting<Integer> REPL_TIMEOUT =
      new Setting<>(
          "repl-timeout",
          Syntax.POSITIVE,
          "60",
          "Seconds of silence before either side drops the link.");
  public static final Setting<Integer> REPL_PING_REPLICA_PERIOD =
      new Setting<>(
          "repl-ping-replica-period repl-ping-slave-period",
          Syntax.POSITIVE,
          "10",
          "Seconds between a master's pings.");
  public static final Setting<Integer> MIN_REPLICAS_TO_WRITE =
      new Setting<>(
          "min-replicas-to-write min-slaves-to-write",
          Syntax.NATURAL,
          "0",
          "A master with fewer good replicas refuses writes.");
  public static final Setting<Integer> MIN_REPLICAS_MAX_LAG =
      new Setting<>(
          "min-replicas-max-lag min-slaves-max-lag",
          Syntax.NATURAL,
          "10",
          "The seconds of silence after which a replica is not a good one.");

  static final List<Setting<?>> ALL =
      List.of(
          REPLICAOF,
          MASTERAUTH,
          MASTERUSER,
          REPLICA_READ_ONLY,
          REPLICA_SERVE_STALE_DATA,
          REPLICA_PRIORITY,
          REPLICA_ANNOUNCED,
          REPLICA_ANNOUNCE_IP,
          REPLICA_ANNOUNCE_PORT,
          REPL_BACKLOG_SIZE,
          REPL_BACKLOG_TTL,
          REPL_TIMEOUT,
          REPL_PING_REPLICA_PERIOD,
          MIN_REPLICAS_TO_WRITE,
          MIN_REPLICAS_MAX_LAG);

  private ReplicationSettings() {}
}
