package dev.vesper.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Client;
import dev.vesper.testing.RandomCommands;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.TestEngine;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Long seeded runs of commands on every type, with thresholds so low that encodings change. */
final class RandomRunTest {
  private static final int COMMANDS = 15_000;
  private static final Map<String, String> LOW_THRESHOLDS =
      Map.of(
          "hash-max-listpack-entries",
          "4",
          "list-max-listpack-size",
          "3",
          "set-max-intset-entries",
          "4",
          "zset-max-listpack-entries",
          "4",
          "stream-node-max-entries",
          "3",
          "hll-sparse-max-bytes",
          "200");

  @Test
  void repliesAreThoseOfRedis(@TempDir Path directory) {
    try (RealRedis redis = new RealRedis(directory);
        Client theirs = redis.connect()) {
      Client ours = new TestEngine(LOW_THRESHOLDS).connect();
      LOW_THRESHOLDS.forEach((name, value) -> theirs.given("CONFIG SET " + name + " " + value));
      RandomCommands commands =
          redis.isReference() ? new RandomCommands(1).withNewer() : new RandomCommands(1);
      for (int i = 0; i < COMMANDS; i++) {
        if (i == COMMANDS / 2) {
          ours.given("HELLO 3");
          theirs.given("HELLO 3");
        }
        List<String> command = commands.next();
        assertThat(comparable(command, ours))
            .as("%d: %s", i, command)
            .isEqualTo(comparable(command, theirs));
      }
    }
  }

  /** Whether a zero keeps its sign depends on Redis's version and on the encoding. */
  private static String comparable(List<String> command, Client client) {
    return RandomCommands.comparable(command, client.ask(command))
        .replaceAll("([\",])-0(?![.\\d])", "$10");
  }

  /** A pipeline's keys are looked up ahead, and its earlier commands move and remove them. */
  @Test
  void pipelineGivesTheRepliesOfSingleCommands() {
    Client single = new TestEngine(LOW_THRESHOLDS).connect();
    TestEngine.LocalClient pipelining = new TestEngine(LOW_THRESHOLDS).connect();
    RandomCommands commands = new RandomCommands(3).withNewer();
    Random random = new Random(3);
    for (int sent = 0; sent < COMMANDS; ) {
      List<List<String>> batch =
          Stream.generate(commands::next).limit(random.nextInt(2, 150)).toList();
      pipelining.sendTogether(
          batch.stream().map(words -> words.stream().map(Bytes::of).toList()).toList());
      for (List<String> command : batch) {
        assertThat(RandomCommands.comparable(command, pipelining.next()))
            .as("%d: %s", sent++, command)
            .isEqualTo(RandomCommands.comparable(command, single.ask(command)));
      }
    }
  }

  @Test
  void effectsReplayedLaterGiveTheSameKeyspace() {
    TestEngine original = new TestEngine(LOW_THRESHOLDS);
    // Only the bytes of a HyperLogLog may depend on a setting.
    TestEngine replica = new TestEngine(Map.of("hll-sparse-max-bytes", "200"));
    replica.jump(1_000_000);
    Client writer = original.connect();
    Client replayer = replica.connect();
    List<List<String>> log = new ArrayList<>();
    original
        .parts()
        .effects()
        .addSink((db, words) -> log.add(Stream.of(words).map(Bytes::toString).toList()));
    RandomCommands commands = new RandomCommands(2).withNewer().withUnpredictable();
    for (int i = 1; i <= COMMANDS; i++) {
      writer.ask(commands.nextWrite());
      original.jump(1);
      if (i % 100 == 0) {
        log.forEach(
            effect -> assertThat(replayer.ask(effect).isError()).as("%s", effect).isFalse());
        log.clear();
        assertThat(RandomCommands.contents(replayer)).isEqualTo(RandomCommands.contents(writer));
        RandomCommands.KEYS.forEach(
            key -> assertThat(details(replayer, key)).isEqualTo(details(writer, key)));
      }
    }
  }

  /** Lifetimes and consumer groups, without what tells of nodes or of when a consumer was seen. */
  private static String details(Client client, String key) {
    return client.call("PEXPIRETIME " + key)
        + client.call("HPEXPIRETIME " + key + " FIELDS 6 a b c d 0 1")
        + client
            .call("XINFO STREAM " + key + " FULL COUNT 0")
            .replaceAll("(radix-tree-\\w+|seen-time|active-time)\", :-?\\d+", "");
  }
}
