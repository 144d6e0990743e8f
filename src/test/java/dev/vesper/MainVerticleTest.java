package dev.vesper;

import static dev.vesper.testing.SocketClient.callOnce;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.config.StartupException;
import dev.vesper.testing.Await;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(VertxExtension.class)
class MainVerticleTest {
  @TempDir Path dir;
  private Vertx vertx;
  private int port;

  @BeforeEach
  void choosePort(Vertx vertx) throws IOException {
    this.vertx = vertx;
    port = RealRedis.freePort();
  }

  @Test
  void fourInstancesShareOneKeyspace() throws Exception {
    deploy(port, 4);
    for (int i = 1; i <= 8; i++) {
      assertThat(callOnce(port, "INCR n")).isEqualTo(":" + i);
    }
  }

  @Test
  void twoDeploymentsAreTwoServers() throws Exception {
    String first = deploy(port, 2);
    int other = RealRedis.freePort();
    deploy(other, 2);
    assertThat(callOnce(port, "INCR n")).isEqualTo(":1");
    assertThat(callOnce(other, "INCR n")).isEqualTo(":1");

    vertx.undeploy(first).await();
    assertThatThrownBy(() -> new SocketClient(port)).hasCauseInstanceOf(ConnectException.class);
    assertThat(callOnce(other, "PING")).isEqualTo("+PONG");
  }

  @Test
  void shutdownUndeploys() throws Exception {
    deploy(port, 4);
    try (SocketClient client = SocketClient.whenReady(port)) {
      client.send("SHUTDOWN");
      assertThat(client.isClosedByServer()).isTrue();
    }
    Await.until("the undeployment", () -> vertx.deploymentIDs().isEmpty());
    assertThatThrownBy(() -> new SocketClient(port)).hasCauseInstanceOf(ConnectException.class);
  }

  @Test
  void failedLoadUndeploys() throws Exception {
    Files.writeString(dir.resolve("dump.rdb"), "not a snapshot");
    try {
      deploy(port, 4);
    } catch (StartupException failedBeforeThePortOpened) {
      assertThat(failedBeforeThePortOpened).hasMessageContaining("dump.rdb");
    }
    Await.until("the undeployment", () -> vertx.deploymentIDs().isEmpty());
    assertThat(dir.resolve("dump.rdb")).hasContent("not a snapshot");
  }

  @Test
  void badSettingFailsTheDeployment() {
    assertThatThrownBy(() -> deploy(-1, 4))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("port '-1'");
  }

  private String deploy(int onPort, int instances) {
    JsonObject settings = JsonObject.of("port", onPort, "dir", dir.toString(), "save", "");
    return vertx
        .deployVerticle(
            MainVerticle.class.getName(),
            new DeploymentOptions().setConfig(settings).setInstances(instances))
        .await();
  }
}
