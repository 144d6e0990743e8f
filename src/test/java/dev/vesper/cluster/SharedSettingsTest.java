package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.map.SharedValue;
import dev.vesper.engine.Engine;
import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

class SharedSettingsTest {
  @Test
  void newPasswordSignsOutOnlyTheClientsOfANodeThatStartedAfterIt() {
    TestEngine first = new TestEngine();
    TestEngine running = new TestEngine();
    TestEngine restarted = new TestEngine();
    restarted.advance(1000);
    SharedSettings origin = joined(first);
    first.connect().given("CONFIG SET requirepass secret");
    Client old = running.connect();
    Client lucky = restarted.connect();
    joined(running).merge(SharedValue.fromJson(origin.toJson()));
    joined(restarted).merge(SharedValue.fromJson(origin.toJson()));
    old.expect("PING", "+PONG");
    assertThat(lucky.call("PING")).startsWith("-NOAUTH");
  }

  private static SharedSettings joined(TestEngine node) {
    Engine engine = node.parts();
    SharedSettings shared =
        new SharedSettings(
            engine.config(),
            engine.time(),
            engine.listeners(),
            engine.clients(),
            node.core().access(),
            () -> true,
            () -> {});
    shared.start();
    return shared;
  }
}
