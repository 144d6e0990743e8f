package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.memory.Heap;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.ModuleKeys;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeKeyMoveTest {
  @TempDir Path dir;
  private LocalCluster cluster;
  private Client source;
  private Client target;

  private void start(String... targetSettings) throws IOException {
    cluster = new LocalCluster(dir);
    source = cluster.add().connect();
    cluster.awaitSettled();
    target = cluster.add(targetSettings).connect();
    cluster.awaitSettled();
  }

  @AfterEach
  void stop() {
    cluster.close();
  }

  /** Calls the command so many times, with i counting and v a value of 99 bytes. */
  private void repeat(int times, String key, String command) {
    String script =
        "for i = 1, %d do local k, v = KEYS[1], string.format('%%99d', i) redis.call(%s) end";
    source.given("EVAL \"" + script.formatted(times, command) + "\" 1 " + key);
  }

  private void drainSource() {
    source.given("CLUSTER REBALANCE DRAIN " + cluster.get(0).id());
  }

  /** All but how the entries lie in nodes. */
  private static String stream(Client client) {
    return client
        .call("XINFO STREAM stream FULL COUNT 30")
        .replaceAll("radix-tree-\\w+\", :\\d+", "");
  }

  private static List<Object> contents(Client client) {
    List<Object> all = new ArrayList<>();
    Stream.of(
            "GET string",
            "LRANGE list 0 -1",
            "PEXPIRETIME list",
            "ZRANGE zset 0 -1 WITHSCORES",
            "HPEXPIRETIME hash FIELDS 3 7 8 19999",
            "XRANGE stream - +",
            "ARGREP array - + GLOB * WITHVALUES",
            "ARNEXT array",
            "XPENDING stream one",
            "XINFO GROUPS stream",
            "SELECT 3",
            "ZCARD zset",
            "SELECT 5",
            "GET zset",
            "SELECT 0")
        .forEach(question -> all.add(client.ask(question)));
    Stream.of("SMEMBERS set", "HGETALL hash")
        .forEach(question -> all.add(new HashSet<>(client.ask(question).texts())));
    return all;
  }

  @Test
  void everyTypeArrivesTheSameAndIsInTheTargetsLog() throws IOException {
    start("appendonly", "yes");
    repeat(30_000, "string", "'append', k, v");
    repeat(20_000, "list", "'rpush', k, v");
    repeat(20_000, "set", "'sadd', k, v");
    repeat(20_000, "zset", "'zadd', k, i / 7, v");
    repeat(20_000, "hash", "'hset', k, i, v");
    repeat(20_000, "stream", "'xadd', k, i, 'f', v");
    repeat(20_000, "array", "'arset', k, i * i, v");
    source.given(
        "ARSEEK array 77",
        "XADD stream IDMP p kept * f v",
        "XADD stream IDMP p kept * f v",
        "XCFGSET stream IDMP-DURATION 9000",
        "XADD stream IDMP p kept * f v",
        "ZADD zset -inf low",
        "HPEXPIREAT hash 4000000000000 FIELDS 2 7 19999",
        "XGROUP CREATE stream one 0",
        "XGROUP CREATE stream two 5",
        "XREADGROUP GROUP one a COUNT 3000 STREAMS stream >",
        "XREADGROUP GROUP two b COUNT 20 STREAMS stream >",
        "XNACK stream one FAIL IDS 3 30 15 12",
        "XDEL stream 15 2500",
        "XTRIM stream MINID 10",
        "PEXPIREAT list 4000000000001",
        "COPY zset zset DB 3",
        "SELECT 5",
        "SET zset small",
        "SELECT 0");
    List<Object> before = contents(source);
    String consumers = stream(source);

    drainSource();
    cluster.awaitSettled();
    assertThat(contents(target).equals(before)).as("the same contents").isTrue();
    assertThat(stream(target)).isEqualTo(consumers);
    target.given("DEBUG LOADAOF");
    assertThat(contents(target).equals(before)).as("the same contents").isTrue();
    assertThat(target.ask("MEMORY USAGE string").number())
        .isLessThan(Heap.footprint(2_970_000) + 1000);
  }

  @Test
  void documentsAndSketchesArriveTheSame() throws IOException {
    start();
    source.given(
        "BF.RESERVE bloom 0.01 2000000",
        "CF.RESERVE cuckoo 2000000",
        "CMS.INITBYDIM cms 200000 3",
        "TOPK.RESERVE topk 3 100000 3 0.9",
        "TDIGEST.CREATE digest COMPRESSION 30000",
        "JSON.SET json $ '{\"a\":[],\"o\":{}}'");
    repeat(20_000, "json", "'json.set', k, '$.o.f' .. i, cjson.encode(v)");
    ModuleKeys.write(source, 0, 50);
    List<String> before = ModuleKeys.dumps(source);

    drainSource();
    cluster.awaitSettled();
    assertThat(ModuleKeys.dumps(target).equals(before)).as("the same contents").isTrue();
  }

  @Test
  void keyThatIsWrittenAllTheTimeLosesNoWrite() throws IOException {
    start("save", "3600 1");
    repeat(20_000, "list", "'rpush', k, v");
    repeat(20_000, "{list}hash", "'hset', k, i, v");
    repeat(5_000, "{list}hash", "'hpexpire', k, i, 'fields', 1, i");
    drainSource();
    long length = 20_000;
    do {
      for (int i = 0; i < 50; i++) {
        source.expect("RPUSH list x", ":" + ++length);
      }
    } while (!LocalCluster.isSettled(source));
    target.expect("LLEN list", ":" + length);
    assertThat(target.ask("HLEN {list}hash").number()).isBetween(15_000L, 20_000L);
  }

  @Test
  void targetWithoutRoomLeavesTheSourceWhole() throws IOException {
    start("maxmemory", "3mb", "maxmemory-policy", "allkeys-lru");
    repeat(60_000, "list", "'rpush', k, v");
    drainSource();
    Await.until("the failure", () -> source.call("CLUSTER REBALANCE STATUS").contains("evicted"));
    source.expect("LLEN list", ":60000");
    target.given("CONFIG SET maxmemory 0");
    cluster.awaitSettled();
    assertThat(target.info("db0")).startsWith("keys=1,");
    target.expect("LLEN list", ":60000");
  }
}
