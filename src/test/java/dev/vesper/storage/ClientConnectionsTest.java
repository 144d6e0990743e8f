package dev.vesper.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bus.Bus;
import dev.vesper.bus.BusMessage;
import dev.vesper.engine.Server;
import dev.vesper.memory.Use;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.disk.Disk;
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
    Server server = new TestEngine(Map.of(name, value)).server();
    Bus bus = new Bus(vertx);
    Persistence persistence = new Persistence(server, vertx, bus, new Disk());
    new ClientConnections(server, front -> message -> {}, persistence.log())
        .receive(
            List.of(
                new BusMessage.Opened(
                    1, "front", "remote:1", "local:2", false, server.ledger().open(Use.CLIENTS))));
    assertThat(server.sessions().size()).isEqualTo(accepted);
    persistence.close();
  }
}
