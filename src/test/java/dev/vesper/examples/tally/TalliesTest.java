package dev.vesper.examples.tally;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.config.Config;
import dev.vesper.memory.Budget;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.server.ServerVerticle;
import dev.vesper.storage.Extensions;
import dev.vesper.testing.Client;
import dev.vesper.testing.Configs;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import java.time.InstantSource;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TalliesTest extends ServerTest {
  private final Extensions extensions = Extensions.builtIn().with(new Tallies());

  private SocketClient connect(String name, String value) {
    Config config =
        Configs.of(
            extensions,
            Map.of("port", "0", "dir", dir.toString(), "enable-debug-command", "yes", name, value));
    RunningServer server =
        deploy(new ServerVerticle(config, extensions, InstantSource.system(), new Disk()));
    server.verticle().loaded().await();
    return server.connect();
  }

  @Test
  void extensionBringsItsCommandSettingAndSection() {
    SocketClient client = connect("tally-max", "10");
    client.expect("TALLY.ADD t 7", ":7");
    client.expect("TALLY.ADD t 7", "-ERR the tally would pass tally-max");
    client.given("CONFIG SET tally-max 20", "SET s v");
    client.expect("EVAL \"return redis.call('tally.add', 't', 7)\" 0", ":14");
    client.expect("TYPE t", "+tally");
    client.expect("COMMAND GETKEYS TALLY.ADD t 1", "[\"t\"]");
    assertThat(client.call("TALLY.ADD s 1")).startsWith("-WRONGTYPE");
    assertThat(client.ask("INFO tally").text()).isEqualTo("# Tally\r\ntally_max:20\r\n");
  }

  @Test
  void itsValuesAreLoggedSavedAndCopied() {
    SocketClient client = connect("appendonly", "yes");
    client.given("TALLY.ADD t 7", "COPY t u", "TALLY.ADD u 1", "DEBUG LOADAOF", "DEBUG RELOAD");
    client.expect("TALLY.ADD t 0", ":7");
    client.expect("TALLY.ADD u 0", ":8");
  }

  @Test
  void itsWritesAreAnnouncedAndBreakAWatch() {
    TestEngine engine =
        new TestEngine(Map.of("notify-keyspace-events", "Ed"), new Budget(1 << 30), extensions);
    Client watcher = engine.connect();
    Client listener = engine.connect();
    watcher.given("WATCH t", "MULTI");
    listener.given("SUBSCRIBE __keyevent@0__:tally.add");
    engine.connect().given("TALLY.ADD t 1");
    assertThat(watcher.ask("EXEC").toString()).isEqualTo("*-1");
    assertThat(listener.next().texts()).endsWith("t");
    assertThat(engine.takeEffects()).containsExactly("TALLY.ADD t 1");
  }
}
