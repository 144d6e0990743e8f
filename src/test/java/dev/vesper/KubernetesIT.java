package dev.vesper;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.Http;
import dev.vesper.testing.Openssl;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The manifests in k8s/, as far as they can be checked without Kubernetes. */
class KubernetesIT {
  /** A container's process, with its file system under a directory and its ports on loopback. */
  private record Pod(Container container, Process process, Path root, int port, int httpPort) {}

  private final KubernetesSerialization yaml = new KubernetesSerialization();
  private final List<Pod> pods = new ArrayList<>();
  private final int seed = RealRedis.freePort();
  @TempDir Path dir;

  @AfterEach
  void endPods() {
    pods.forEach(pod -> pod.process().destroyForcibly().onExit().join());
  }

  @ParameterizedTest
  @ValueSource(strings = {"single", "cluster", "replicated"})
  void manifestsHaveOnlyFieldsOfTheSchema(String base) throws Exception {
    List<?> files = (List<?>) read(base, "kustomization.yaml", Map.class).get("resources");
    assertThat(files).hasSize(Path.of("k8s", base).toFile().list().length - 1);
    for (Object file : files) {
      HasMetadata resource =
          yaml.unmarshal(Files.readString(Path.of("k8s", base, file.toString())));
      assertThat(resource.getClass().getSimpleName()).isEqualTo(resource.getKind());
      // The model keeps the fields that it does not know, and shows them so.
      assertThat(resource.toString())
          .contains("additionalProperties={}")
          .doesNotContainPattern("additionalProperties=\\{[^}]");
    }
  }

  @Test
  void singlePodPassesItsProbesAndSaves() throws Exception {
    Pod pod =
        start(
            "single",
            read("single", "stateful-set.yaml", StatefulSet.class).getSpec().getTemplate());
    assertServes(pod);
    pod.process().destroy();
    assertThat(pod.process().waitFor()).isZero();
    assertThat(pod.root().resolve("data").toFile().list())
        .containsExactlyInAnyOrder("dump.rdb", "appendonlydir");
  }

  @Test
  void clustersPodsFindEachOtherAndPassTheirProbes() throws Exception {
    Openssl.selfSigned(Files.createDirectories(dir.resolve("etc/vesper-tls")), "tls");
    var storage = read("cluster", "stateful-set.yaml", StatefulSet.class).getSpec();
    for (int i = 0; i < storage.getReplicas(); i++) {
      start("cluster", storage.getTemplate());
    }
    start("cluster", read("cluster", "deployment.yaml", Deployment.class).getSpec().getTemplate());
    pods.forEach(KubernetesIT::assertServes);
  }

  @Test
  void replicatedPodsPassTheirProbesAndOutliveOne() throws Exception {
    Openssl.selfSigned(Files.createDirectories(dir.resolve("etc/vesper-tls")), "tls");
    var storage = read("replicated", "stateful-set.yaml", StatefulSet.class).getSpec();
    for (int i = 0; i < storage.getReplicas(); i++) {
      start("replicated", storage.getTemplate());
    }
    pods.forEach(KubernetesIT::assertServes);
    Pod first = pods.get(0);
    first.process().destroy();
    assertThat(first.process().waitFor()).isZero();
    pods.subList(1, pods.size()).forEach(KubernetesIT::assertServes);
  }

  private static void assertServes(Pod pod) {
    Container container = pod.container();
    try (SocketClient client = SocketClient.whenReady(pod.port())) {
      for (Probe probe :
          List.of(
              container.getStartupProbe(),
              container.getLivenessProbe(),
              container.getReadinessProbe())) {
        String path = probe.getHttpGet().getPath();
        Await.until(path, () -> Http.get(pod.httpPort(), path).contains(" 200 "));
      }
      assertThat(client.call("SET k v")).startsWith("-NOAUTH");
      client.given("AUTH secret");
      Await.until("every shard", () -> client.call("MSET a 1 b 2 c 3").equals("+OK"));
    }
  }

  private Pod start(String base, PodTemplateSpec template) throws IOException {
    Container container = template.getSpec().getContainers().get(0);
    Path root = dir.resolve("pod" + pods.size());
    Files.createDirectories(root.resolve("data"));
    Files.writeString(
        Files.createDirectories(root.resolve("etc/vesper")).resolve("vesper.conf"),
        read(base, "config.yaml", ConfigMap.class)
            .getData()
            .get("vesper.conf")
            .replace("dir /", "dir " + root + "/")
            .replace("file /", "file " + dir + "/")
            .replace("bind * -::*", "bind 127.0.0.1")
            .replace("vesper-nodes:5701", "localhost:" + seed)
            .replace("5701", "" + (pods.isEmpty() ? seed : RealRedis.freePort()))
            .replaceAll("5702|6380", "0"));
    int port = RealRedis.freePort();
    int httpPort = RealRedis.freePort();
    List<String> command = new ArrayList<>(List.of("bin/vesper"));
    container.getArgs().forEach(word -> command.add(word.startsWith("/") ? root + word : word));
    command.addAll(List.of("--port", "" + port, "--http-port", "" + httpPort));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    for (EnvVar variable : container.getEnv()) {
      builder
          .environment()
          .put(
              variable.getName(),
              variable.getValueFrom().getFieldRef() == null ? "secret" : "127.0.0.1");
    }
    builder
        .environment()
        .put("VESPER_JAR", Path.of("target/vesper.jar").toAbsolutePath().toString());
    pods.add(new Pod(container, builder.start(), root, port, httpPort));
    return pods.get(pods.size() - 1);
  }

  private <T> T read(String base, String file, Class<T> type) throws IOException {
    return yaml.unmarshal(Files.readString(Path.of("k8s", base, file)), type);
  }
}
