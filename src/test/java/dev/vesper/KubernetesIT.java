package dev.vesper;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.Http;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manifests in k8s/, as far as they can be checked without a cluster. */
class KubernetesIT {
  private static final Path BASE = Path.of("k8s/single");

  private final KubernetesSerialization yaml = new KubernetesSerialization();

  @Test
  void manifestsHaveOnlyFieldsOfTheSchema() throws Exception {
    List<?> files = (List<?>) read("kustomization.yaml", Map.class).get("resources");
    assertThat(files).hasSize(BASE.toFile().list().length - 1);
    for (Object file : files) {
      HasMetadata resource = yaml.unmarshal(Files.readString(BASE.resolve(file.toString())));
      assertThat(resource.getClass().getSimpleName()).isEqualTo(resource.getKind());
      // The model keeps the fields that it does not know, and shows them so.
      assertThat(resource.toString())
          .contains("additionalProperties={}")
          .doesNotContainPattern("additionalProperties=\\{[^}]");
    }
  }

  @Test
  void podsArgumentsAndEnvironmentStartAServerThatPassesItsProbesAndSaves(@TempDir Path root)
      throws Exception {
    Container container =
        read("stateful-set.yaml", StatefulSet.class)
            .getSpec()
            .getTemplate()
            .getSpec()
            .getContainers()
            .get(0);
    String settings = read("config.yaml", ConfigMap.class).getData().get("vesper.conf");
    Files.createDirectories(root.resolve("etc/vesper"));
    Files.createDirectories(root.resolve("data"));
    Files.writeString(
        root.resolve("etc/vesper/vesper.conf"),
        settings.replace("dir /", "dir " + root + "/").replace("bind *", "bind 127.0.0.1"));
    int port = RealRedis.freePort();
    int httpPort = RealRedis.freePort();
    List<String> command = new ArrayList<>(List.of("bin/vesper"));
    container.getArgs().forEach(argument -> command.add(root + argument));
    command.addAll(List.of("--port", "" + port, "--http-port", "" + httpPort));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    container.getEnv().forEach(variable -> builder.environment().put(variable.getName(), "secret"));
    builder
        .environment()
        .put("VESPER_JAR", Path.of("target/vesper.jar").toAbsolutePath().toString());
    Process process = builder.start();
    try (SocketClient client = SocketClient.whenReady(port)) {
      for (var probe :
          List.of(
              container.getStartupProbe(),
              container.getLivenessProbe(),
              container.getReadinessProbe())) {
        Await.until(
            probe.getHttpGet().getPath(),
            () -> Http.get(httpPort, probe.getHttpGet().getPath()).contains(" 200 "));
      }
      assertThat(client.call("SET k v")).startsWith("-NOAUTH");
      client.given("AUTH secret", "SET k v");
      process.destroy();
      assertThat(process.waitFor()).isZero();
    } finally {
      process.destroyForcibly();
    }
    assertThat(root.resolve("data").toFile().list())
        .containsExactlyInAnyOrder("dump.rdb", "appendonlydir");
  }

  private <T> T read(String file, Class<T> type) throws IOException {
    return yaml.unmarshal(Files.readString(BASE.resolve(file)), type);
  }
}
