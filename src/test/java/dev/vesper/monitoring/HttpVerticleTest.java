package dev.vesper.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.command.Info;
import dev.vesper.front.AcceptLimit;
import dev.vesper.front.Endpoints;
import dev.vesper.front.Families;
import dev.vesper.front.Ports;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.Http;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

class HttpVerticleTest extends ServerTest {
  private final int port = RealRedis.freePort();

  @Test
  void metricsHaveFiguresAndNoData() {
    start("http-port", "" + port).connect().given("SET secret secret", "GET secret");
    assertThat(Http.get(port, "/metrics"))
        .contains(
            " 200 ",
            "vesper_db_keys{db=\"db0\"} 1.0",
            "vesper_commands_total{cmd=\"set\"} 1.0",
            "vesper_keyspace_hits_total 1.0",
            "vesper_used_memory ",
            "jvm_memory_used_bytes")
        .doesNotContain("secret");
    assertThat(Http.get(port, "/health/ready")).contains(" 200 ", "UP");
    assertThat(Http.get(port, "/other")).contains(" 404 ");
  }

  @Test
  void loadingServerIsLiveAndNotReady() {
    vertx
        .deployVerticle(
            new HttpVerticle(
                new Endpoints(
                    List.of(InetAddress.getLoopbackAddress()),
                    0,
                    0,
                    port,
                    0,
                    null,
                    Families.NEITHER),
                new Ports(new AcceptLimit(() -> 100), Families.NEITHER),
                () -> Future.succeededFuture(new Info.Fields().add("loading", true)),
                Promise.promise().future()))
        .await();
    assertThat(Http.get(port, "/health/live")).contains(" 200 ");
    assertThat(Http.get(port, "/health/ready")).contains(" 503 ", "loading");
  }

  @Test
  void answersWhileAScriptHoldsTheServer() {
    RunningServer server = start("http-port", "" + port, "busy-reply-threshold", "1");
    Client other = server.connect();
    server.connect().send("EVAL 'while true do end' 0");
    Await.until("the script", () -> other.call("PING").startsWith("-BUSY"));
    assertThat(Http.get(port, "/health/live")).contains(" 200 ");
    assertThat(Http.get(port, "/metrics")).contains("vesper_connected_clients 2.0");
    other.given("SCRIPT KILL");
  }

  @RepeatedTest(50)
  void portClosesWithTheServer() {
    start("http-port", "" + port).close();
    assertThatThrownBy(() -> Http.get(port, "/health/live"))
        .isInstanceOf(UncheckedIOException.class);
  }
}
