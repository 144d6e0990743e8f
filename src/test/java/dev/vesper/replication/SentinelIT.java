package dev.vesper.replication;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.link.Node;
import dev.vesper.testing.Await;
import dev.vesper.testing.JarServer;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisSentinelPool;
import redis.clients.jedis.exceptions.JedisException;

class SentinelIT extends ReplicationTestBase {
  @Test
  @SuppressWarnings("deprecation") // The pool is the Sentinel client that applications have.
  void sentinelsPromoteAReplicaJedisFollowsAndTheOldMasterReturnsAsAReplica() throws Exception {
    int port = RealRedis.freePort();
    JarServer doomed = closeLater(new JarServer(dir, List.of(), port, "--save", ""));
    SocketClient master = closeLater(doomed.connect());
    Node replica = node(Kind.VESPER, "replicaof", "127.0.0.1 " + port);
    master.expect("WAIT 1 0", ":1");

    List<Integer> sentinels = Stream.generate(RealRedis::freePort).limit(3).toList();
    for (int sentinel : sentinels) {
      startSentinel(sentinel, port);
    }
    for (int sentinel : sentinels) {
      SocketClient client = closeLater(SocketClient.whenReady(sentinel));
      Await.until(
          "the sentinels to meet", () -> client.info("master0").endsWith("slaves=1,sentinels=3"));
    }
    Set<String> addresses =
        sentinels.stream().map(each -> "127.0.0.1:" + each).collect(Collectors.toSet());
    JedisSentinelPool pool = closeLater(new JedisSentinelPool("main", addresses));
    try (Jedis jedis = pool.getResource()) {
      jedis.set("before", "1");
      assertThat(jedis.waitReplicas(1, 0)).isEqualTo(1);
    }

    doomed.close();
    Await.until(
        "Jedis to follow",
        () -> {
          try (Jedis jedis = pool.getResource()) {
            return jedis.set("after", "2").equals("OK");
          } catch (JedisException notYet) {
            return false;
          }
        });
    assertThat(pool.getCurrentHostMaster().getPort()).isEqualTo(replica.port());

    closeLater(new JarServer(dir, List.of(), port, "--save", ""));
    Await.until(
        "the old master to be a replica",
        () -> {
          // Sentinel closes the clients of a server that it reconfigures.
          try (SocketClient client = SocketClient.whenReady(port)) {
            return client.info("role").equals("slave")
                && client.call("MGET before after").equals("[\"1\", \"2\"]");
          } catch (UncheckedIOException closed) {
            return false;
          }
        });
  }

  private void startSentinel(int port, int masterPort) throws IOException {
    Path file =
        Files.writeString(
            dir.resolve("sentinel" + port + ".conf"),
            """
        bind 127.0.0.1
        port %d
        dir "%s"
        sentinel monitor main 127.0.0.1 %d 2
        sentinel down-after-milliseconds main 2000
        sentinel failover-timeout main 5000
        """
                .formatted(port, dir, masterPort));
    Process process =
        RealRedis.launch(
            new ProcessBuilder(RealRedis.PROGRAM, file.toString(), "--sentinel")
                .redirectOutput(ProcessBuilder.Redirect.DISCARD));
    closeLater(() -> process.destroyForcibly().onExit().join());
  }
}
