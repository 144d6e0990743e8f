package dev.vesper.config.settings;

import static dev.vesper.config.Setting.Trait.FIXED;
import static dev.vesper.config.Setting.Trait.IMMUTABLE;

import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import dev.vesper.config.settings.ReplicationSettings.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Being a node of a cluster. */
public final class ClusterSettings {
  /** What a node is for. */
  public enum Role {
    STORAGE,
    GATEWAY
  }

  private static final Pattern SEED = Pattern.compile("\\[?([\\w.:%-]{1,255})]?:(\\d+)");

  public static final Setting<Boolean> ENABLED =
      new Setting<>(
          "cluster-enabled", Syntax.BOOL, "no", "Be a node of a [cluster](cluster.md).", IMMUTABLE);
  public static final Setting<Role> ROLE =
      new Setting<>(
          "cluster-role",
          Syntax.choice(Role.class),
          "storage",
          "A gateway holds no data, and only forwards.",
          FIXED);
  public static final Setting<Integer> SHARDS =
      new Setting<>(
          "cluster-shards",
          Syntax.integer(1, 1000),
          "1",
          "How many shards a new cluster shares its slots among.",
          FIXED);
  public static final Setting<Integer> REPLICAS =
      new Setting<>(
          "cluster-replicas",
          Syntax.integer(0, 8),
          "0",
          "How many more copies each shard has, for [failover](failover.md). Above 0 it turns `appendonly` on.",
          FIXED);
  public static final Setting<Integer> MIN_COPIES =
      new Setting<>(
          "cluster-min-copies",
          Syntax.integer(0, 9),
          "0",
          "The fewest copies in sync, the primary's included, with which a shard serves. 0 is `cluster-replicas`.",
          FIXED);
  public static final Setting<List<Address>> SEEDS =
      new Setting<>(
          "cluster-seeds",
          new Syntax<List<Address>>(
              "host:port,...",
              Syntax.Shape.WORDS,
              ClusterSettings::parseSeeds,
              ClusterSettings::formatSeeds),
          "",
          "The `cluster-port` of some nodes. A name stands for all of its addresses.",
          FIXED);
  public static final Setting<String> BIND =
      new Setting<>(
          "cluster-bind",
          Syntax.TEXT,
          "127.0.0.1",
          "The one address at which other nodes reach this one.",
          FIXED);
  public static final Setting<Integer> PORT =
      new Setting<>(
          "cluster-port",
          Syntax.TCP_PORT,
          "0",
          "Hazelcast's port, for membership. 0 is `port` plus 10000.",
          IMMUTABLE);
  public static final Setting<Integer> BUS_PORT =
      port("cluster-bus-port", "The event bus's port, for data. 0 takes any free one.");
  public static final Setting<Integer> DIRECT_PORT =
      port(
          "cluster-direct-port",
          "The port for cluster-aware clients. 0 takes a free one, and the same at a restart.");
  public static final Setting<String> ANNOUNCE_IP =
      new Setting<>(
          "cluster-announce-ip",
          Syntax.TEXT.require(
              host -> host.isEmpty() || Address.isHost(host),
              "argument must be a host's name or address"),
          "",
          "The host that cluster-aware clients are given, if not `cluster-bind`.",
          FIXED);
  public static final Setting<Integer> ANNOUNCE_PORT =
      port("cluster-announce-port", "The port that they are given, if not `cluster-direct-port`.");
  public static final Setting<Integer> ANNOUNCE_BUS_PORT =
      port(
          "cluster-announce-bus-port", "The port that nodes are given, if not `cluster-bus-port`.");
  public static final Setting<String> CONFIG_FILE =
      new Setting<>(
          "cluster-config-file",
          Syntax.PATH,
          "cluster.json",
          "Where a storage node keeps its id and the slot map, relative to `dir`.",
          IMMUTABLE);
  public static final Setting<Integer> NODE_TIMEOUT =
      new Setting<>(
          "cluster-node-timeout",
          Syntax.integer(500, Integer.MAX_VALUE),
          "4000",
          "Milliseconds without an answer before a node counts as down.");
  public static final Setting<Boolean> TLS =
      new Setting<>("tls-cluster", Syntax.BOOL, "no", "Mutual TLS on the event bus.", FIXED);
  public static final Setting<Boolean> INSECURE =
      new Setting<>(
          "cluster-insecure",
          Syntax.BOOL,
          "no",
          "Allow a `cluster-bind` beyond loopback without `tls-cluster`.",
          FIXED);

  static final List<Setting<?>> ALL =
      List.of(
          ENABLED,
          ROLE,
          SHARDS,
          REPLICAS,
          MIN_COPIES,
          SEEDS,
          BIND,
          PORT,
          BUS_PORT,
          DIRECT_PORT,
          ANNOUNCE_IP,
          ANNOUNCE_PORT,
          ANNOUNCE_BUS_PORT,
          CONFIG_FILE,
          NODE_TIMEOUT,
          TLS,
          INSECURE);

  private ClusterSettings() {}

  public static boolean isGateway(Config config) {
    return config.get(ENABLED) && config.get(ROLE) == Role.GATEWAY;
  }

  /** Whether this node keeps one of several copies of a shard, or stands by to. */
  public static boolean isReplicated(Config config) {
    return config.get(REPLICAS) > 0 && config.get(ENABLED) && config.get(ROLE) == Role.STORAGE;
  }

  public static int minCopies(Config config) {
    return config.get(config.get(MIN_COPIES) == 0 ? REPLICAS : MIN_COPIES);
  }

  /** How many storage nodes so many shards take. Fewer than three could not outvote a lost one. */
  public static int nodesFor(Config config, int shards) {
    int replicas = config.get(REPLICAS);
    return replicas == 0 ? shards : Math.max(3, shards * (replicas + 1));
  }

  /** As INFO and HELLO give it. */
  public static String mode(Config config) {
    return config.get(ENABLED) ? "cluster" : "standalone";
  }

  private static Setting<Integer> port(String name, String description) {
    return new Setting<>(name, Syntax.TCP_PORT, "0", description, FIXED);
  }

  private static List<Address> parseSeeds(String text) {
    List<Address> seeds = new ArrayList<>();
    for (String word : Syntax.words(text.replace(',', ' '))) {
      Matcher seed = SEED.matcher(word);
      if (!seed.matches()) {
        throw new ConfigException("argument must be host:port pairs, with commas between");
      }
      seeds.add(new Address(seed.group(1), Syntax.integer(1, 65535).parser().apply(seed.group(2))));
    }
    return List.copyOf(seeds);
  }

  private static String formatSeeds(List<Address> seeds) {
    return seeds.stream()
        .map(seed -> seed.host() + ":" + seed.port())
        .collect(Collectors.joining(","));
  }
}
