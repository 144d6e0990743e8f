package dev.vesper.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bus.BusMessage;
import dev.vesper.engine.Engine;
import dev.vesper.memory.Use;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.TestEngine;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClientConnectionsTest extends ServerTest {
  @ParameterizedTest
  @CsvSource({"hz, 10, 0", "requirepass, pw, 1", "protected-mode, no, 1"})
  void remoteClientNeedsAPasswordOrProtectedModeOff(String name, String value, int accepted) {
    Engine server = new TestEngine(Map.of(name, value)).parts();

    ClientConnections.create(server, front -> message -> {})
        .receive(
            List.of(
                new BusMessage.Opened(
                    1, "front", "remote:1", "local:2", false, server.ledger().open(Use.CLIENTS))));
    assertThat(server.sessions().size()).isEqualTo(accepted);
  }
}
