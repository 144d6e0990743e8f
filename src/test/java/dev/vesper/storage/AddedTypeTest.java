package dev.vesper.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.Token;
import dev.vesper.testing.TokenType;
import dev.vesper.type.Value;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A type that is only declared works in a whole server, which releases each of its values once. */
class AddedTypeTest extends ServerTest {
  private final TokenType tokens = new TokenType();
  private final Extensions extensions = tokens.withBuiltIns();

  private RunningServer startWithTokens(Path directory, String... settings) {
    RunningServer server =
        deploy(
            new ServerVerticle(
                RunningServer.config(directory, settings),
                extensions,
                InstantSource.system(),
                new Disk()));
    server.verticle().loaded().await();
    return server;
  }

  private String restore(Client client, String key, String text, String ttl, String... options) {
    List<String> words =
        new ArrayList<>(List.of("RESTORE", key, ttl, tokens.payload(text), "REPLACE"));
    words.addAll(List.of(options));
    return client.ask(words).toString();
  }

  private void awaitLive(int count) {
    Await.until(count + " live tokens", () -> tokens.live() == count);
  }

  @Test
  void genericCommandsKnowTheType() {
    Client client = startWithTokens(dir).connect();
    restore(client, "t", "large", "0");
    client.given("SET s v");
    client.expect("TYPE t", "+token");
    client.expect("SCAN 0 TYPE token", "[\"0\", [\"t\"]]");
    assertThat(Long.parseLong(client.ask("MEMORY USAGE t").text())).isGreaterThan(1_100_000);
    assertThat(client.call("GET t")).startsWith("-WRONGTYPE");
    assertThat(client.ask("DUMP t").text()).isEqualTo(tokens.payload("large"));
  }

  @ParameterizedTest
  @CsvSource({"1, no", "2, no", "3, yes", "4, yes"})
  void everyValueIsReleasedOnceThroughCommandsSavesLoadsAndClose(int seed, String logged) {
    Random random = new Random(seed);
    RunningServer server = startWithTokens(dir, "appendonly", logged);
    Client client = server.connect();
    for (int step = 0; step < 2500; step++) {
      String key = "k" + random.nextInt(20);
      String other = "k" + random.nextInt(20);
      String text = (random.nextInt(4) == 0 ? "large" : "small") + step;
      int db = random.nextInt(2);
      switch (random.nextInt(16)) {
        case 0 -> client.call("DEL " + key);
        case 1 -> client.call("RENAME " + key + " " + other);
        case 2 -> client.call("MOVE " + key + " " + db);
        case 3 -> client.call("COPY " + key + " " + other + " REPLACE DB " + db);
        case 4 -> client.call("PEXPIRE " + key + (db == 0 ? " -1" : " 1000000"));
        case 5 -> client.call("PERSIST " + key);
        case 6 -> client.call("SET " + key + " v");
        case 7 -> client.call("SELECT " + db);
        case 8 -> client.call("SUNIONSTORE " + key + " missing");
        case 9 -> restore(client, key, text, "1", "ABSTTL");
        case 10 -> restore(client, key, db == 0 ? "" : text, "" + Long.MAX_VALUE);
        case 11 ->
            client.call(
                List.of(
                        "SWAPDB 0 1",
                        "FLUSHDB",
                        "BGSAVE",
                        "BGREWRITEAOF",
                        "DEBUG RELOAD",
                        "DUMP " + key)
                    .get(random.nextInt(6)));
        default -> assertThat(restore(client, key, text, "0")).isEqualTo("+OK");
      }
    }
    Map<String, String> before = contents(client);
    awaitLive(before.size());
    client.send("SHUTDOWN SAVE");
    server.verticle().stopped().await();
    assertThat(tokens.live()).isZero();

    server = startWithTokens(dir, "appendonly", logged);
    client = server.connect();
    assertThat(contents(client)).isEqualTo(before);
    client.given("BGSAVE");
    server.close();
    assertThat(tokens.live()).isZero();
  }

  private static Map<String, String> contents(Client client) {
    Map<String, String> all = new HashMap<>();
    for (int db = 0; db < 2; db++) {
      client.given("SELECT " + db);
      for (String key : client.ask("SCAN 0 COUNT 1000 TYPE token").elements().get(1).texts()) {
        all.put(db + " " + key, client.ask("DUMP " + key).text());
      }
    }
    return all;
  }

  @Test
  void fullSyncReleasesTheDataThatItReplaces() throws IOException {
    RunningServer master = startWithTokens(dir, "repl-diskless-sync-delay", "0");
    Client replica = startWithTokens(Files.createDirectory(dir.resolve("replica"))).connect();
    restore(master.connect(), "new", "large", "0");
    restore(replica, "old", "small", "0");
    replica.given("REPLICAOF 127.0.0.1 " + master.port());
    Await.until("the link", () -> replica.info("master_link_status").equals("up"));
    assertThat(contents(replica)).isEqualTo(contents(master.connect())).hasSize(1);
    awaitLive(2);
  }

  /** Long enough for several deliveries, with the fault well inside. */
  private void writeFile(String fault) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    RdbWriter writer =
        new RdbWriter(bytes, extensions.types().formats(), new RdbWriter.Options(10, true, true));
    for (int i = 0; i < 20_000; i++) {
      String here = i == 3000 ? fault : "";
      Token token = tokens.make(i % 100 == 1 ? "" : "t");
      writer.entry(
          here.equals("database") ? 99 : 0,
          Bytes.of(here.equals("twice") ? 0 : i),
          token,
          i % 100 == 2 ? 1 : Value.NEVER,
          -1,
          -1);
      token.release();
    }
    writer.finish();
    int length = fault.equals("truncated") ? bytes.size() / 2 : bytes.size();
    Files.write(dir.resolve("dump.rdb"), Arrays.copyOf(bytes.toByteArray(), length));
  }

  @Test
  void loadReleasesTheKeysThatItSkips() throws IOException {
    writeFile("none");
    startWithTokens(dir).connect().expect("DBSIZE", ":19600");
    assertThat(tokens.live()).isEqualTo(19_600);
  }

  @ParameterizedTest
  @ValueSource(strings = {"database", "twice", "truncated"})
  void loadThatFailsReleasesAllThatItHasRead(String fault) throws IOException {
    writeFile(fault);
    assertThatThrownBy(() -> startWithTokens(dir)).hasMessageContaining(fault);
    awaitLive(0);
  }

  @Test
  void serverWithoutTheTypeTakesItForAModules() throws IOException {
    writeFile("none");
    assertThatThrownBy(this::start).hasMessageContaining("belongs to the module VesperTok");
  }

  @Test
  void secondClaimToANameIsRefused() {
    assertThatThrownBy(() -> extensions.types().with(List.of(new TokenType())))
        .hasMessage("Two types are named token");
  }
}
