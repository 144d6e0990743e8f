package dev.vesper.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.Vesper;
import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Await;
import dev.vesper.testing.LeakCheck;
import dev.vesper.testing.SocketClient;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Values off the heap. Each test ends with the server's close, and must leave no buffer. */
class LargeValuesTest {
  private static final int MB = 1 << 20;

  private final Random random = new Random(1);
  @TempDir Path dir;
  private LeakCheck buffers;
  private Vesper server;
  private SocketClient client;

  @BeforeEach
  void start() {
    buffers = new LeakCheck();
    open();
  }

  private void open() {
    server = Vesper.builder().set("dir", dir.toString()).set("save", "").start();
    client = new SocketClient(server.port());
  }

  @AfterEach
  void stop() {
    server.close();
    client.close();
    buffers.close();
  }

  @Test
  void theCheckSeesALeak() {
    assertThat(Unpooled.directBuffer(8).refCnt()).isEqualTo(1);
    assertThat(buffers.leaks()).singleElement().asString().contains("LEAK");
  }

  @ParameterizedTest
  @ValueSource(ints = {16_383, 16_384, 16_385, 65_500, 262_144, 262_145, 5 * MB, 17 * MB})
  void valueOfEverySizeComesBackWhole(int size) {
    String value = text(size);
    ask("SET", "k", value);
    assertThat(get("k").equals(value)).isTrue();
    assertThat(ask("GETRANGE", "k", "3", "-2").equals(value.substring(3, size - 1))).isTrue();
    assertThat(ask("GETRANGE", "k", "9", "19")).isEqualTo(value.substring(9, 20));
    ask("HSET", "h", value, value);
    ask("RPUSH", "l", value);
    assertThat(ask("HGET", "h", value).equals(value)).isTrue();
    assertThat(ask("LPOP", "l").equals(value)).isTrue();
    assertThat(ask("EVAL", "return redis.call('GET', 'k')", "0").equals(value)).isTrue();
    assertThat(ask("ECHO", value).equals(value)).isTrue();
  }

  @Test
  void replacedValueIsFreedAtOnce() {
    for (int i = 0; i < 20; i++) {
      ask("SET", "k", text(MB));
    }
    assertThat(buffers.held()).isEqualTo(MB);
    client.expect("SET k small", "+OK");
    assertThat(buffers.held()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"DEL k", "FLUSHALL", "FLUSHDB ASYNC", "PEXPIRE k 1", "APPEND k x", "GETDEL k"})
  void valueThatGoesIsFreed(String command) {
    ask("SET", "k", text(MB));
    assertThat(buffers.held()).isEqualTo(MB);
    client.given(command);
    buffers.awaitNothingHeld();
  }

  @Test
  void evictedValuesAreFreed() {
    client.given("CONFIG SET maxmemory 4mb maxmemory-policy allkeys-lru");
    for (int i = 0; i < 100; i++) {
      ask("SET", "k" + i, text(MB / 4));
    }
    assertThat(buffers.held()).isBetween(3L * MB, 5L * MB);
  }

  @Test
  void copyAndNewNameOutliveTheOriginal() {
    String value = text(MB);
    ask("SET", "k", value);
    client.given("COPY k copy", "EXPIRE k 100", "RENAME k new", "DEL new");
    assertThat(buffers.held()).isEqualTo(MB);
    assertThat(get("copy").equals(value)).isTrue();
  }

  @Test
  void copyKeepsTheItemsThatTheOriginalDropsAndReplaces() {
    List<String> items = Stream.generate(() -> text(40_000)).limit(3).toList();
    for (String item : items) {
      ask("RPUSH", "list", item);
      ask("XADD", "stream", "*", "f", item);
    }
    client.given("COPY list list2", "COPY stream stream2");
    for (int i = 0; i < 10; i++) {
      String item = text(40_000);
      ask("RPUSH", "list", item);
      ask("LMOVE", "list", "list", "RIGHT", "LEFT");
      assertThat(ask("LPOP", "list").equals(item)).isTrue();
      ask("LMOVE", "list", "list", "RIGHT", "LEFT");
      ask("XADD", "stream", "MAXLEN", "1", "*", "f", item);
    }
    assertThat(client.ask("LRANGE list2 0 -1").texts().equals(items)).isTrue();
    assertThat(
            client.ask("XRANGE stream2 - +").elements().stream()
                .map(entry -> entry.get(1).get(1).text())
                .toList()
                .equals(items))
        .isTrue();
  }

  @Test
  void bitsOfABlobAreReadOnTheHeapAndCountedThere() {
    ask("SET", "k", "\1".repeat(MB));
    client.expect("BITCOUNT k", ":" + MB);
    assertThat(buffers.held()).isZero();
    long size = client.ask("MEMORY USAGE k").number();
    assertThat(Long.parseLong(client.info("used_memory"))).isGreaterThanOrEqualTo(size);
    client.expect("GETBIT k 7", ":1");
  }

  @Test
  void transactionKeepsItsArgumentsUntilItEnds() {
    String value = text(MB);
    client.given("CONFIG SET appendonly yes", "MULTI");
    ask("SET", "k", value);
    ask("SET", "gone", text(MB));
    client.given("DEL gone", "EXEC", "MULTI");
    ask("SET", "k", text(MB));
    client.given("DISCARD");
    assertThat(get("k").equals(value)).isTrue();
    client.given("MULTI");
    ask("SET", "k", text(MB));
  }

  @Test
  void blockedCommandKeepsALongKey() {
    String key = text(20_000);
    try (SocketClient waiter = new SocketClient(server.port())) {
      send(waiter, "BLPOP", key, "0");
      Await.until("the wait", () -> client.info("blocked_clients").equals("1"));
      ask("SET", "other", text(20_000));
      ask("RPUSH", key, "item");
      assertThat(waiter.next().texts().equals(List.of(key, "item"))).isTrue();
    }
  }

  @Test
  void valueThatChangesDuringItsReplyIsSentAsItWas() {
    String value = text(8 * MB);
    ask("SET", "k", value);
    try (SocketClient slow = stuckInReplies("GET k")) {
      client.given("SETRANGE k 8000000 changed");
      for (int i = 0; i < 3; i++) {
        ask("SET", "k", text(8 * MB));
      }
      for (int i = 0; i < 3; i++) {
        assertThat(slow.next().text().equals(value)).isTrue();
      }
    }
  }

  @Test
  void valueThatChangesDuringASnapshotIsSavedAsItWas() {
    List<String> values = Stream.generate(() -> text(MB)).limit(12).toList();
    for (int i = 0; i < values.size(); i++) {
      ask("SET", "k" + i, values.get(i));
    }
    client.send("BGSAVE");
    client.send("SETRANGE k11 0 changed");
    client.send("BITCOUNT k10");
    client.send("DEL k9");
    client.send("FLUSHDB");
    for (int i = 0; i < 5; i++) {
      assertThat(client.read()).doesNotStartWith("-");
    }
    values.forEach(value -> ask("SET", "other", text(MB)));
    Await.until("the save", () -> client.info("rdb_bgsave_in_progress").equals("0"));
    client.close();
    server.close();
    buffers.awaitNothingHeld();
    open();
    for (int i = 0; i < values.size(); i++) {
      assertThat(get("k" + i).equals(values.get(i))).isTrue();
    }
    assertThat(buffers.held()).isGreaterThanOrEqualTo(12L * MB);
  }

  @Test
  void clientThatVanishesInMidReplyOrRequestLeavesNothing() throws IOException {
    ask("SET", "k", text(8 * MB));
    try (SocketClient reader = stuckInReplies("GET k");
        SocketClient writer = inMidRequest()) {
      client.given("DEL k");
      assertThat(buffers.held()).isEqualTo(9L * MB);
      reader.socket().setSoLinger(true, 0);
      writer.socket().setSoLinger(true, 0);
    }
    buffers.awaitNothingHeld();
  }

  @Test
  void closeFreesWhatClientsAreInTheMiddleOf() {
    ask("SET", "k", text(8 * MB));
    try (SocketClient reader = stuckInReplies("GET k");
        SocketClient writer = inMidRequest();
        SocketClient blocked = new SocketClient(server.port())) {
      blocked.send("BLPOP nothing 0");
      send(blocked, "SET", "later", text(MB));
      Await.until("the waiting command", () -> buffers.held() == 10L * MB);
      server.close();
      assertThat(writer.isClosedByServer()).isTrue();
      assertThat(reader.socket().isClosed()).isFalse();
    }
    buffers.awaitNothingHeld();
  }

  @Test
  void subscribersShareOneMessage() {
    String message = text(8 * MB);
    List<SocketClient> subscribers =
        Stream.generate(() -> new SocketClient(server.port())).limit(3).toList();
    subscribers.forEach(subscriber -> subscriber.given("SUBSCRIBE news"));
    assertThat(ask("PUBLISH", "news", message)).isEqualTo("3");
    assertThat(buffers.held()).isLessThanOrEqualTo(8L * MB);
    for (SocketClient subscriber : subscribers) {
      assertThat(subscriber.next().get(2).text().equals(message)).isTrue();
      subscriber.close();
    }
    buffers.awaitNothingHeld();
  }

  @Test
  void replyThatIsWithheldOrMalformedInputFreesItsBlobs() {
    ask("SET", "k", text(MB));
    client.send("CLIENT REPLY SKIP");
    client.send("GETDEL k");
    client.expect("PING", "+PONG");
    client.sendRaw("*3\r\n$3\r\nSET\r\n$20000\r\n" + text(20_000) + "\r\n:1\r\n");
    assertThat(client.read()).startsWith("-ERR Protocol error");
    buffers.awaitNothingHeld();
  }

  private SocketClient stuckInReplies(String command) {
    SocketClient stuck = new SocketClient(server.port());
    long hits = Long.parseLong(client.info("keyspace_hits"));
    stuck.sendRaw((command + "\r\n").repeat(3));
    Await.until("the reads", () -> Long.parseLong(client.info("keyspace_hits")) == hits + 3);
    return stuck;
  }

  private SocketClient inMidRequest() {
    SocketClient writer = new SocketClient(server.port());
    long before = buffers.held();
    writer.sendRaw("*3\r\n$3\r\nSET\r\n$1\r\nw\r\n$" + MB + "\r\n" + text(MB / 2));
    Await.until("half a request", () -> buffers.held() == before + MB);
    return writer;
  }

  private String text(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return Bytes.wrap(bytes).toString();
  }

  private String get(String key) {
    return ask("GET", key);
  }

  private String ask(String... words) {
    return client.ask(List.of(words)).text();
  }

  private static void send(SocketClient to, String... words) {
    to.send(Stream.of(words).map(Bytes::of).toList());
  }
}
