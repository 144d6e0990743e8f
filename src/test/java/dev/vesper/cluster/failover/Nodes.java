package dev.vesper.cluster.failover;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A replicated cluster of {@link FaultyNode}s. Their logs are in {@code target/failover}. */
final class Nodes implements AutoCloseable {
  private final Path root;
  private final Path logs;
  private final int replicas;
  private final int storageCount;
  private final List<String> settings;
  private final String classPath;
  private final Process[] processes;
  private final int[] ports;
  private final List<Set<Integer>> unheard = new ArrayList<>();

  /**
   * The gateways follow the storage nodes. Classes in {@code root/classes} replace the real ones.
   */
  Nodes(Path root, int shards, int replicas, int gateways, String... settings) throws IOException {
    this.root = root;
    this.logs = Files.createDirectories(Path.of("target/failover", root.getFileName().toString()));
    this.replicas = replicas;
    this.storageCount = Math.max(3, shards * (replicas + 1));
    this.processes = new Process[storageCount + gateways];
    this.ports = IntStream.generate(RealRedis::freePort).limit(4L * processes.length).toArray();
    this.classPath =
        root.resolve("classes") + File.pathSeparator + System.getProperty("java.class.path");
    String seeds =
        IntStream.range(0, 3)
            .mapToObj(node -> "127.0.0.1:" + ports[4 * node + 2])
            .collect(Collectors.joining(","));
    this.settings =
        Stream.concat(
                Stream.of(
                    "cluster-enabled",
                    "yes",
                    "cluster-seeds",
                    seeds,
                    "cluster-shards",
                    "" + shards,
                    "cluster-replicas",
                    "" + replicas),
                Stream.of(settings))
            .toList();
    for (int node = 0; node < processes.length; node++) {
      unheard.add(new TreeSet<>());
      start(node);
    }
  }

  List<Integer> all() {
    return IntStream.range(0, processes.length).boxed().toList();
  }

  List<Integer> storage() {
    return all().subList(0, storageCount);
  }

  int port(int node) {
    return ports[4 * node];
  }

  int directPort(int node) {
    return ports[4 * node + 1];
  }

  Path directory(int node) {
    return root.resolve("node" + node);
  }

  void start(int node) throws IOException {
    start(node, 256);
  }

  void start(int node, int heapMegabytes) throws IOException {
    List<String> command = new ArrayList<>();
    Collections.addAll(
        command,
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xmx" + heapMegabytes + "m",
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-XX:+UnlockDiagnosticVMOptions",
        "-XX:-BytecodeVerificationRemote",
        "-Dtest.log=INFO",
        "-cp",
        classPath,
        FaultyNode.class.getName(),
        "" + node,
        Files.createDirectories(directory(node)).toString(),
        "port",
        "" + port(node),
        "cluster-direct-port",
        "" + directPort(node),
        "cluster-port",
        "" + ports[4 * node + 2],
        "cluster-bus-port",
        "" + ports[4 * node + 3],
        "cluster-role",
        node < storageCount ? "storage" : "gateway");
    command.addAll(settings);
    processes[node] =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(logs.resolve(node + ".log").toFile()))
            .start();
    tellWhoIsUnheard(node);
  }

  boolean isRunning(int node) {
    return processes[node].isAlive();
  }

  void kill(int node) {
    processes[node].destroyForcibly().onExit().join();
  }

  /** Kills it, and gives it a new disk. */
  void wipe(int node) throws IOException {
    kill(node);
    try (Stream<Path> files = Files.walk(directory(node))) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  /** SIGTERM, and waits for the end. */
  void terminate(int node) throws IOException {
    signal(node, "TERM");
    Await.until("node " + node + " to stop", () -> !isRunning(node));
  }

  void signal(int node, String name) throws IOException {
    if (isRunning(node)) {
      RealRedis.launch(
              new ProcessBuilder("sh", "-c", "kill -" + name + " " + processes[node].pid()))
          .onExit()
          .join();
    }
  }

  /** Gives a node a line of input, if it is running. */
  void tell(int node, String line) {
    try {
      processes[node].getOutputStream().write((line + "\n").getBytes(UTF_8));
      processes[node].getOutputStream().flush();
    } catch (IOException ended) {
      // It starts again without faults of its own.
    }
  }

  /** Whether what the one sends to the other is lost. */
  void setCut(int from, int to, boolean cut) {
    if (from != to && (cut ? unheard.get(to).add(from) : unheard.get(to).remove(from))) {
      tellWhoIsUnheard(to);
    }
  }

  private void tellWhoIsUnheard(int node) {
    tell(
        node,
        "deaf"
            + unheard.get(node).stream().map(other -> " " + other).collect(Collectors.joining()));
  }

  /** The text of the reply, or an empty one if the node gives none within a second. */
  String ask(int node, String command) {
    try (SocketClient client = new SocketClient(port(node))) {
      client.socket().setSoTimeout(1000);
      return client.ask(command).text();
    } catch (IOException | UncheckedIOException e) {
      LockSupport.parkNanos(50_000_000);
      return "";
    }
  }

  List<Integer> primaries() {
    return storage().stream()
        .filter(node -> ask(node, "INFO cluster").contains("cluster_copy_role:primary"))
        .toList();
  }

  /** The nodes of this one's shard. */
  List<Integer> copies(int node) {
    String shard = ask(node, "CLUSTER MYSHARDID");
    return storage().stream()
        .filter(other -> ask(other, "CLUSTER MYSHARDID").equals(shard))
        .toList();
  }

  /** How many primaries have lost their office. */
  long failovers() {
    return primaries().stream()
        .mapToLong(
            node ->
                Pattern.compile("cluster_shard_epoch:(\\d+)")
                    .matcher(ask(node, "INFO cluster"))
                    .results()
                    .mapToLong(epoch -> Long.parseLong(epoch.group(1)) - 1)
                    .sum())
        .sum();
  }

  /** Until every copy is in sync, every voter is up, and no slot is moving. */
  void awaitHealth() {
    all().forEach(this::awaitStart);
    Await.until("a healthy cluster: see " + logs, () -> all().stream().allMatch(this::isHealthy));
  }

  /** Several JVMs that start at once on a busy machine can take long. */
  void awaitStart(int node) {
    Await.until(
        "node " + node + " to start: see " + logs,
        Duration.ofMinutes(3),
        () -> !isRunning(node) || !ask(node, "PING").isEmpty());
    assertThat(isRunning(node)).as("node %d runs: see %s", node, logs).isTrue();
  }

  private boolean isHealthy(int node) {
    String info = ask(node, "INFO cluster");
    boolean whole =
        info.contains("cluster_copy_role:spare")
            || (info.contains("cluster_copy_ready:1")
                && info.contains("cluster_shard_copies_in_sync:" + (replicas + 1)));
    return (whole || node >= storageCount)
        && info.contains("cluster_slots_ok:16384")
        && info.contains("cluster_slots_moving:0")
        && info.contains("cluster_nodes_up:" + processes.length)
        && info.matches("(?s).*cluster_voters:(\\d+)\\s+cluster_voters_up:\\1.*");
  }

  /** Adds to the story of the run, beside the nodes' logs. */
  void note(String event) throws IOException {
    Files.writeString(
        logs.resolve("faults.log"),
        LocalTime.now(ZoneOffset.UTC) + " " + event + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
  }

  @Override
  public void close() {
    all().stream().filter(node -> processes[node] != null).forEach(this::kill);
  }
}
