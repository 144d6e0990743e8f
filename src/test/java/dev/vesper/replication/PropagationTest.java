package dev.vesper.replication;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.link.Node;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.rdb.RdbRecord.Skipped.Kind;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.RandomCommands;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What real servers send a replica and write to a log, for generated runs of every write. */
class PropagationTest extends ReplicationTestBase {
  private static final long SEED = Long.getLong("propagation.seed", 1);
  private static final int ROUNDS = Integer.getInteger("propagation.rounds", 6);
  private static final String MANIFEST = "appendonly.aof.manifest";
  private static final String LIBRARY =
      "#!lua name=%s\nredis.register_function('%<s', function() return redis.call('INCR', 'n') end)";

  static Stream<String> programs() {
    return Stream.of(RealRedis.PROGRAM, RealRedis.REDIS_8, RealRedis.VALKEY_9);
  }

  @ParameterizedTest
  @MethodSource("programs")
  void replicaAndLogEndWithTheMastersData(String program) throws IOException {
    Path files = Files.createTempDirectory(dir, "master");
    Node master =
        real(
            program,
            files,
            "appendonly",
            "yes",
            "appendfsync",
            "no",
            "hz",
            "500",
            "stream-node-max-entries",
            "3");
    Client writer = master.client();
    RandomCommands commands = new RandomCommands(SEED).withEveryWrite();
    write(writer, commands);
    Node replica = replicaOf(master);
    for (int round = 0; round < ROUNDS; round++) {
      write(writer, commands);
      writer.given("WAIT 1 10000");
      assertThat(replica.info("master_link_last_error")).isEmpty();
      replica.awaitCaughtUpWith(master);
      assertThat(everything(replica.client())).as("round %d", round).isEqualTo(everything(writer));
      if (round % 2 == 1) {
        assertLogLoads(files, writer);
        rewriteLog(writer, round % 4 == 1);
        // A rewrite as commands loses deleted entries that were pending, in Redis too.
        Node restarted = real(program, copyOfLog(files), "appendonly", "yes");
        assertLogLoads(files, restarted.client());
        restarted.stop().run();
      }
    }
    assertThat(master.info("sync_full")).isEqualTo("1");
  }

  static Stream<String> laterPrograms() {
    return Stream.of(RealRedis.REDIS_8, RealRedis.VALKEY_9);
  }

  /** Valkey gets only what leaves data of kinds that it knows, by any command. */
  @ParameterizedTest
  @MethodSource("laterPrograms")
  void laterServerFollowsVesper(String program) throws IOException {
    Node master = node(Kind.VESPER, "stream-node-max-entries", "3");
    Client writer = master.client();
    RandomCommands commands = new RandomCommands(SEED).withEveryWrite();
    Pattern unknown =
        Pattern.compile(
            program.equals(RealRedis.VALKEY_9) ? "^AR|XNACK|IDMP|^X(ADD|TRIM).*ACKED" : "^$");
    Runnable round =
        () ->
            Stream.generate(commands::nextWrite)
                .filter(words -> !unknown.matcher(String.join(" ", words)).find())
                .limit(1500)
                .forEach(writer::ask);
    round.run();
    writer.given("HSETEX lasting EX 90000 FIELDS 1 f v");
    Node replica =
        real(
            program,
            Files.createTempDirectory(dir, "replica"),
            "propagation-error-behavior",
            "panic");
    replica.client().given("REPLICAOF 127.0.0.1 " + master.port());
    for (int i = 0; i < ROUNDS / 2; i++) {
      Await.until("the link", () -> replica.info("master_link_status").equals("up"));
      round.run();
      writer.expect("WAIT 1 10000", ":1");
      assertThat(everything(replica.client())).as("round %d", i).isEqualTo(everything(writer));
    }
    assertThat(master.info("sync_full")).isEqualTo("1");
  }

  @Test
  void generatedRunsHaveEveryWriteCommand() {
    RandomCommands commands = new RandomCommands(SEED).withEveryWrite();
    Set<String> generated =
        Stream.generate(commands::nextWrite)
            .limit(20_000)
            .map(words -> words.get(0).toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());
    // The first are in every round, and the last three are never passed on under these names.
    Set<String> others =
        Set.of(
            "function",
            "restore",
            "swapdb",
            "flushdb",
            "flushall",
            "pfdebug",
            "restore-asking",
            "migrate",
            "delete");
    assertThat(
            new TestEngine()
                .parts().commands().allWithSubcommands().stream()
                    .filter(command -> command.has(Flag.WRITE))
                    .map(Command::name)
                    .map(name -> name.replaceAll("\\|.*", ""))
                    .filter(name -> !name.contains(".")) // No real server here has the modules.
                    .filter(name -> !generated.contains(name) && !others.contains(name)))
        .isEmpty();
  }

  private static void write(Client client, RandomCommands commands) {
    client.given("FLUSHALL ASYNC", "SET gone 1", "SWAPDB 0 2", "SELECT 2", "FLUSHDB", "SELECT 0");
    client.given("FUNCTION FLUSH", "SCRIPT FLUSH", "PUBLISH channel message");
    for (String name : List.of("kept", "dropped")) {
      client.ask(List.of("FUNCTION", "LOAD", LIBRARY.formatted(name)));
    }
    client.given("FCALL kept 0", "FUNCTION DELETE dropped");
    client.ask(List.of("FUNCTION", "RESTORE", client.ask("FUNCTION DUMP").text(), "REPLACE"));
    for (int i = 0; i < 800; i++) {
      if (i % 20 == 0) {
        client.given("MULTI");
        Stream.generate(commands::nextWrite).limit(4).forEach(client::ask);
        client.ask("EXEC");
      }
      client.ask(commands.nextWrite());
    }
    client.ask("PFDEBUG TODENSE hll0");
    for (String key : RandomCommands.KEYS) {
      Reply payload = client.ask("DUMP " + key);
      if (payload.type() == '$') {
        client.ask(List.of("RESTORE", "copy-" + key, "90000000", payload.text(), "REPLACE"));
      }
    }
  }

  private Path copyOfLog(Path files) throws IOException {
    Path copy = Files.createTempDirectory(dir, "copy");
    Path log = Files.createDirectory(copy.resolve("appendonlydir"));
    Path original = files.resolve("appendonlydir");
    String manifest = Files.readString(original.resolve(MANIFEST));
    Files.writeString(log.resolve(MANIFEST), manifest);
    // Files of type h are replication stream, which the server is removing.
    for (String line : manifest.lines().filter(each -> !each.contains("type h")).toList()) {
      String name = line.split(" ", -1)[1];
      Files.copy(original.resolve(name), log.resolve(name));
    }
    return copy;
  }

  private void assertLogLoads(Path files, Client expected) throws IOException {
    Node loaded = node(Kind.VESPER, "dir", copyOfLog(files).toString(), "appendonly", "yes");
    assertThat(everything(loaded.client())).isEqualTo(everything(expected));
    loaded.stop().run();
  }

  private static void rewriteLog(Client writer, boolean asCommands) {
    writer.given("CONFIG SET aof-use-rdb-preamble " + (asCommands ? "no" : "yes"), "BGREWRITEAOF");
    Await.until("the rewrite", () -> writer.info("aof_rewrite_in_progress").equals("0"));
  }

  private static Map<String, String> everything(Client client) {
    Map<String, String> all = new TreeMap<>();
    for (int database = 2; database >= 0; database--) {
      client.given("SELECT " + database);
      for (String key : client.ask("KEYS *").texts()) {
        all.put(database + " " + key, client.call("PEXPIRETIME " + key) + " " + value(client, key));
      }
    }
    all.put("functions", client.call("FUNCTION LIST WITHCODE").replaceAll("\\+(\\w+)", "\"$1\""));
    return all;
  }

  private static String value(Client client, String key) {
    return switch (client.ask("TYPE " + key).text()) {
      case "list" -> client.call("LRANGE " + key + " 0 -1");
      case "set" -> client.ask("SMEMBERS " + key).texts().stream().sorted().toList().toString();
      case "hash" -> fields(client, key);
      case "zset" -> scores(client, key);
      case "stream" -> stream(client, key);
      case "array" ->
          client.call("ARGREP " + key + " - + GLOB * WITHVALUES") + client.call("ARNEXT " + key);
      default -> string(client, key);
    };
  }

  /** A HyperLogLog's bytes also hold a cached count, which servers pass on differently. */
  private static String string(Client client, String key) {
    String text = client.ask("GET " + key).text();
    return text.startsWith("HYLL") && text.length() > 16 ? text.substring(16) : text;
  }

  private static String fields(Client client, String key) {
    Map<String, String> fields = new TreeMap<>();
    for (String name : client.ask("HKEYS " + key).texts()) {
      Reply expiry = client.ask(List.of("HPEXPIRETIME", key, "FIELDS", "1", name));
      fields.put(
          name,
          client.ask(List.of("HGET", key, name))
              + (expiry.isError() ? "[:-1]" : expiry.toString()));
    }
    return fields.toString();
  }

  /** Versions print scores differently, and some drop the sign of a zero. */
  private static String scores(Client client, String key) {
    List<String> flat = client.ask("ZRANGE " + key + " 0 -1 WITHSCORES").texts();
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < flat.size(); i += 2) {
      double score = Double.parseDouble(flat.get(i + 1).replace("inf", "Infinity"));
      text.append(flat.get(i)).append('=').append(score + 0.0).append(' ');
    }
    return text.toString();
  }

  /** Without what masters do not always pass on: counts of reads, times, and idle consumers. */
  private static String stream(Client client, String key) {
    StringBuilder text = new StringBuilder(client.call("XRANGE " + key + " - +"));
    List<String> facts = client.ask("XINFO STREAM " + key).texts();
    for (String name : List.of("last-generated-id", "max-deleted-entry-id")) {
      text.append(' ').append(facts.get(facts.indexOf(name) + 1));
    }
    for (Reply group : client.ask("XINFO GROUPS " + key).elements()) {
      List<String> position = group.texts();
      text.append(' ').append(position.get(1)).append(' ');
      text.append(position.get(position.indexOf("last-delivered-id") + 1));
      for (Reply pending :
          client.ask("XPENDING " + key + " " + position.get(1) + " - + 1000").elements()) {
        text.append(pending.texts().subList(0, 2));
      }
    }
    return text.toString();
  }
}
