package dev.vesper.cluster.failover;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.Scripts;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.TestAbortedException;

/** What an operator does to three replicated nodes and a gateway, at the default settings. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class OperationsIT {
  private static final int GATEWAY = 3;

  private Nodes nodes;
  private SocketClient client;

  @BeforeAll
  void start(@TempDir Path root) throws IOException {
    nodes = new Nodes(root, 1, 2, 1);
  }

  @AfterAll
  void stop() {
    nodes.close();
  }

  @BeforeEach
  void connect() throws IOException {
    for (int node : nodes.all()) {
      if (!nodes.isRunning(node)) {
        nodes.start(node);
      }
    }
    nodes.awaitHealth();
    client = new SocketClient(nodes.port(GATEWAY));
    client.given("FLUSHALL");
  }

  @AfterEach
  void disconnect() {
    client.close();
  }

  private int primary() {
    return nodes.primaries().get(0);
  }

  private static <T> FutureTask<T> meanwhile(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    new Thread(task).start();
    return task;
  }

  @Test
  void rollingRestartFailsNoCommandAndCopiesNoSnapshot() throws Exception {
    AtomicBoolean done = new AtomicBoolean();
    String script = client.ask("SCRIPT LOAD \"return redis.call('incr', KEYS[1])\"").text();
    FutureTask<Long> writer =
        meanwhile(
            () -> {
              long count = 0;
              for (; !done.get(); count += 2) {
                client.sendRaw(
                    "INCR n\r\nMULTI\r\nEVALSHA "
                        + script
                        + " 1 n\r\nSET other x\r\nEXEC\r\nDBSIZE\r\n");
                assertThat(Stream.generate(client::read).limit(6))
                    .containsExactly(
                        ":" + (count + 1),
                        "+OK",
                        "+QUEUED",
                        "+QUEUED",
                        "[:" + (count + 2) + ", +OK]",
                        ":2");
                LockSupport.parkNanos(1_000_000);
              }
              return count;
            });
    try (SocketClient waiter = new SocketClient(nodes.port(GATEWAY))) {
      waiter.send("BLPOP jobs 0");
      int first = primary();
      for (int node : List.of(first, (first + 1) % 3, (first + 2) % 3)) {
        nodes.terminate(node);
        nodes.start(node);
        nodes.awaitHealth();
      }
      done.set(true);
      long count = writer.get();
      client.expect("GET n", "\"" + count + "\"");
      client.given("RPUSH jobs one");
      assertThat(waiter.read()).isEqualTo("[\"jobs\", \"one\"]");
    } finally {
      done.set(true);
    }
    assertThat(nodes.storage())
        .allMatch(node -> nodes.ask(node, "INFO stats").contains("sync_full:0"));
  }

  @Test
  void queuesGoOnAtAReplicaWhenThePrimaryIsKilled() throws Exception {
    int port = nodes.port((primary() + 1) % 3);
    List<FutureTask<Void>> queues =
        List.of(
            meanwhile(
                () -> {
                  Scripts.python("rq", "rq_failover.py", port);
                  return null;
                }),
            meanwhile(
                () -> {
                  Scripts.node("bullmq-failover.js", port);
                  return null;
                }));
    Await.until(
        "the workers",
        () ->
            client.ask("LLEN ready").number() + queues.stream().filter(FutureTask::isDone).count()
                >= 2);
    nodes.kill(primary());
    for (FutureTask<Void> queue : queues) {
      try {
        queue.get();
      } catch (ExecutionException e) {
        // A missing tool skips the test.
        throw e.getCause() instanceof TestAbortedException skipped ? skipped : e;
      }
    }
  }

  @Test
  void newDiskTakesTheCopyAndTheVoteOfALostOneAndUsersCodeAndIndexesSurvive() throws IOException {
    client.given("SET k v", "ACL SETUSER ada on >secret ~* +@all");
    client.given(
        "FUNCTION LOAD REPLACE \"#!lua name=lib\\nredis.register_function('one', function() return 1 end)\"");
    client.given(
        "FT.CREATE i ON JSON SCHEMA $.n AS n NUMERIC", "JSON.SET j $ '{\"n\":1}'", "BF.ADD b x");
    String script = client.ask("SCRIPT LOAD \"return 2\"").text();
    int lost = primary();
    String id = nodes.ask(lost, "CLUSTER MYID");
    nodes.wipe(lost);
    nodes.start(lost);
    nodes.awaitHealth();
    assertThat(client.ask("CLUSTER NODES").text()).doesNotContain(id);

    // Only with its vote is there a majority now.
    nodes.kill(primary());
    Await.until("a new primary", () -> client.call("GET k").equals("\"v\""));
    if (primary() != lost) {
      assertThat(nodes.ask(lost, "CLUSTER FAILOVER")).isIn("OK", "");
    }
    Await.until("the newcomer to lead", () -> nodes.primaries().equals(List.of(lost)));
    client.given("AUTH ada secret");
    client.expect("GET k", "\"v\"");
    client.expect("FCALL one 0", ":1");
    client.expect("EVALSHA " + script + " 0", ":2");
    client.given("JSON.NUMINCRBY j $.n 1");
    client.expect("FT.SEARCH i '@n:[2 2]' NOCONTENT", "[:1, \"j\"]");
    client.expect("BF.EXISTS b x", ":1");
  }

  @Test
  void loneNodeRefusesAndSaysWhy() {
    client.given("SET k v");
    int primary = primary();
    nodes.storage().stream().filter(node -> node != primary).forEach(nodes::kill);
    Await.until(
        "the refusal",
        () -> nodes.ask(primary, "INFO cluster").contains("cluster_shard_refusing:1"));
    assertThat(client.call("GET k"))
        .startsWith("-CLUSTERDOWN The shard cannot serve, as the copy on node ");
    assertThat(client.ask("CLUSTER INFO").text()).contains("cluster_state:fail");
    assertThat(nodes.ask(primary, "INFO cluster"))
        .contains("cluster_copy_ready:0", "cluster_voters_up:1");
    assertThat(client.call("CLUSTER FAILOVER")).startsWith("-ERR No other copy");
  }
}
