package dev.vesper.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.ManualClock;
import dev.vesper.Vesper;
import dev.vesper.testing.Client;
import dev.vesper.testing.SocketClient;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FaultsTest {
  @RegisterExtension
  static final VesperExtension EACH =
      VesperExtension.perTest(Vesper.builder().clock(new ManualClock()));

  private SocketClient client;
  private SocketClient other;
  private Faults faults;

  @BeforeEach
  void connect(Vesper server, Faults injected) {
    client = new SocketClient(server.port());
    other = new SocketClient(EACH.server().port());
    faults = injected;
  }

  @AfterEach
  void disconnect() {
    client.close();
    other.close();
  }

  @RepeatedTest(2)
  void eachTestHasANewServer() {
    other.given("PING");
    assertThat(client.info("total_connections_received")).isEqualTo("2");
  }

  @Test
  void commandFailsSoManyTimesAndKeepsItsPlaceInAPipeline() {
    faults.fail("incr", "TRYAGAIN later", 2);
    client.sendRaw("INCR n\r\nPING\r\nINCR n\r\nINCR n\r\n");
    assertThat(Stream.generate(client::read).limit(4))
        .containsExactly("-TRYAGAIN later", "+PONG", "-TRYAGAIN later", ":1");
  }

  @Test
  void failureAbortsATransactionButSparesAScript() {
    faults.fail("SET", "ERR no");
    client.given("MULTI");
    client.expect("SET k v", "-ERR no");
    assertThat(client.call("EXEC")).startsWith("-EXECABORT");
    client.expect("EVAL \"return redis.call('SET', 'k', 'v')\" 0", "+OK");
    faults.clear();
    client.expect("SET k v", "+OK");
  }

  @Test
  void ruleMayNameASubcommandOrAllOfThem() {
    faults.fail("CLIENT GETNAME", "ERR one");
    faults.fail("config", "ERR all");
    client.expect("CLIENT GETNAME", "-ERR one");
    client.expect("CLIENT SETNAME a", "+OK");
    client.expect("CONFIG GET hz", "-ERR all");
    assertThatThrownBy(() -> faults.fail("GTE", "ERR x"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("GTE");
    assertThatThrownBy(() -> faults.fail("GET", "ERR\r\n+OK"))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void delayedCommandHoldsBackOnlyItsOwnClient() {
    faults.delay("INCR", Duration.ofDays(1), 1);
    client.sendRaw("PING\r\nINCR n\r\nGET n\r\n");
    assertThat(client.read()).isEqualTo("+PONG");
    other.expect("INCR n", ":1");
    faults.clear();
    assertThat(client.read() + client.read()).isEqualTo(":2\"2\"");
  }

  @Test
  void delayEndsInRealTime() {
    faults.delay("PING", Duration.ofMillis(5));
    client.expect("PING", "+PONG");
    client.expect("PING", "+PONG");
  }

  @Test
  void droppedClientsFindTheirDataAgain(Vesper server) {
    client.given("SET k v");
    faults.dropConnections();
    assertThat(client.isClosedByServer()).isTrue();
    try (Client again = new SocketClient(server.port())) {
      again.expect("GET k", "\"v\"");
    }
  }
}
