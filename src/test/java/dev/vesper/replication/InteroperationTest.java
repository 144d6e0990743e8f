package dev.vesper.replication;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.link.Node;
import dev.vesper.testing.Await;
import dev.vesper.testing.CuttableLink;
import dev.vesper.testing.RandomCommands;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class InteroperationTest extends ReplicationTestBase {
  private static final String SCRIPT =
      "redis.call('LPUSH', 'scripted', redis.call('TIME')[2]); return redis.call('INCR', 'runs')";

  @ParameterizedTest
  @CsvSource({"REDIS, VESPER, yes", "REDIS, VESPER, no", "VESPER, REDIS, no", "VESPER, VESPER, no"})
  void replicaEndsIdenticalThroughCutsWithOneFullSync(
      Kind masterKind, Kind replicaKind, String diskless) throws IOException {
    Node master =
        node(
            masterKind,
            "repl-diskless-sync",
            diskless,
            "repl-backlog-size",
            "16mb",
            "maxmemory-policy",
            "volatile-ttl");
    Node replica = node(replicaKind);
    CuttableLink link = closeLater(new CuttableLink(master.port()));
    RandomCommands commands = new RandomCommands(5).withUnpredictable();
    Random random = new Random(5);
    SocketClient writer = master.client();
    write(writer, commands, 1000);
    replica.client().given("SET stale 1");
    replica.follow(link.port());
    replica.awaitLink();
    for (int cut = 0; cut < 3; cut++) {
      link.cutAfter(random.nextInt(1000, 20_000));
      while (link.isCutPending()) {
        write(writer, commands, 300);
      }
      replica.awaitCaughtUpWith(master);
    }
    evictSome(master);
    Await.until("expiry", () -> writer.ask("KEYS brief*").elements().isEmpty());
    // Either side may still be removing keys that have expired.
    Await.until("equal sizes", () -> replica.client().call("DBSIZE").equals(writer.call("DBSIZE")));
    replica.awaitCaughtUpWith(master);

    assertThat(everything(replica.client())).isEqualTo(everything(writer));
    assertThat(master.info("sync_full")).isEqualTo("1");
    assertThat(master.info("sync_partial_ok")).isEqualTo("3");
  }

  private static void write(SocketClient client, RandomCommands commands, int count) {
    for (int i = 0; i < count; i += 10) {
      IntStream.range(0, 6).forEach(each -> client.ask(commands.nextWrite()));
      client.given("MULTI", "SELECT 3", "INCR elsewhere", "SELECT 0");
      client.ask(commands.nextWrite());
      client.given("EXEC", "SET brief" + i + " v PX 1");
      assertThat(client.ask(List.of("EVAL", SCRIPT, "0")).isError()).isFalse();
    }
  }

  private static void evictSome(Node master) {
    SocketClient client = master.client();
    IntStream.range(0, 100)
        .forEach(i -> client.given("SET evictable" + i + " " + "x".repeat(20_000) + " EX 5000"));
    client.given(
        "WAIT 1 0",
        "CONFIG SET maxmemory " + (Long.parseLong(master.info("used_memory")) - 500_000));
    Await.until("eviction", () -> !master.info("evicted_keys").equals("0"));
    client.given("CONFIG SET maxmemory 0");
  }

  private static Map<String, String> everything(SocketClient client) {
    Map<String, String> all = RandomCommands.contents(client);
    client
        .ask("KEYS *")
        .texts()
        .forEach(key -> all.put("expiry of " + key, client.call("PEXPIRETIME " + key)));
    Stream.of("stream0 g", "stream1 g", "stream2 h")
        .forEach(group -> all.put(group, client.call("XPENDING " + group)));
    all.put("scripted", client.call("LRANGE scripted 0 -1"));
    client.given("SELECT 3");
    all.put("elsewhere", client.call("GET elsewhere"));
    client.given("SELECT 0");
    return all;
  }

  @ParameterizedTest
  @EnumSource
  void replicaSignsInOverTls(Kind masterKind) throws Exception {
    String key = dir.resolve("key").toString();
    String certificate = dir.resolve("certificate").toString();
    Process openssl =
        RealRedis.launch(
            new ProcessBuilder(
                    "openssl",
                    "req",
                    "-x509",
                    "-newkey",
                    "rsa:2048",
                    "-nodes",
                    "-subj",
                    "/CN=a",
                    "-keyout",
                    key,
                    "-out",
                    certificate)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD));
    assertThat(openssl.waitFor()).isZero();
    List<String> files =
        List.of("tls-cert-file", certificate, "tls-key-file", key, "tls-ca-cert-file", certificate);
    int tlsPort = RealRedis.freePort();
    Stream<String> ports =
        Stream.of("tls-port", "" + tlsPort, "port", "" + RealRedis.freePort())
            .limit(masterKind == Kind.REDIS ? 2 : 4);
    Node master = node(masterKind, Stream.concat(files.stream(), ports).toArray(String[]::new));
    master
        .client()
        .given(
            "SET k v",
            "ACL SETUSER copier on >secret +psync +replconf",
            "ACL SETUSER default -psync");
    Stream<String> signIn =
        Stream.of(
            "tls-replication",
            "yes",
            "masteruser",
            "copier",
            "masterauth",
            "secret",
            "requirepass",
            "own");
    Node replica = node(Kind.VESPER, Stream.concat(files.stream(), signIn).toArray(String[]::new));
    replica.client().given("AUTH own");
    replica.follow(tlsPort);
    master.client().given("WAIT 1 0", "APPEND k w", "WAIT 1 0");
    replica.client().expect("GET k", "\"vw\"");
  }

  @Test
  void valkeySendsFieldLifetimesInItsSnapshot() throws IOException {
    Node master = real(RealRedis.VALKEY_9, Files.createTempDirectory(dir, "master"));
    master.client().given("HSETEX h PXAT 4000000000000 FIELDS 1 f v");
    replicaOf(master).client().expect("HPEXPIRETIME h FIELDS 1 f", "[:4000000000000]");
  }

  @Test
  void elementWhoseListPackEntryHasTwoFormsGoesToValkeyAndBack() throws IOException {
    String element = "e".repeat(16_378);
    Node master = node(Kind.VESPER, "hash-max-listpack-value", "20000");
    master.client().given("RPUSH l " + element, "HSET h f " + element);
    Node valkey =
        real(
            RealRedis.VALKEY_9,
            Files.createTempDirectory(dir, "replica"),
            "hash-max-listpack-value",
            "20000");
    valkey.follow(master.port());
    valkey.awaitLink();
    SocketClient last = replicaOf(valkey).client();
    assertThat(last.ask("LINDEX l -1").text()).isEqualTo(element);
    assertThat(last.ask("HGET h f").text()).isEqualTo(element);
  }

  @Test
  void redisCliFetchesASnapshot() throws Exception {
    Node master = node(Kind.VESPER);
    master.client().given("DEBUG POPULATE 100000");
    RealRedis.tool(
        "redis-cli",
        "-p",
        Integer.toString(master.port()),
        "--rdb",
        dir.resolve("dump.rdb").toString());
    start().connect().expect("DBSIZE", ":100000");
  }
}
