package dev.vesper.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Http;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.ServerTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MetricsTest extends ServerTest {
  private String scrape;

  /** Of a replica, which has a master's metrics and its own. */
  @BeforeEach
  void scrapeAReplica() {
    int port = RealRedis.freePort();
    start("http-port", "" + port)
        .connect()
        .given("SET k v", "REPLICAOF 127.0.0.1 " + RealRedis.freePort());
    String response = Http.get(port, "/metrics");
    scrape = response.substring(response.indexOf("# HELP"), response.lastIndexOf('\n') + 1);
  }

  @Test
  void latenciesAreAHistogramAndIdsAreLeftOut() {
    assertThat(scrape)
        .contains(
            "vesper_command_latency_seconds_bucket{cmd=\"set\",le=\"+Inf\"} 1",
            "vesper_rdb_last_bgsave_time_seconds ")
        .doesNotContain("replid", "system_memory_total");
  }

  @Test
  void helpSaysWhatAFigureMeans() {
    assertThat(scrape).contains("# HELP vesper_keyspace_hits_total Reads that found their key.");
    assertThat(scrape.lines().filter(line -> line.contains("The field "))).hasSizeLessThan(10);
  }

  @Test
  void promtoolFaultsOnlyTheDocumentedOldNames() throws IOException, InterruptedException {
    Path file = Files.writeString(dir.resolve("metrics"), scrape);
    Process promtool =
        RealRedis.launch(
            new ProcessBuilder("promtool", "check", "metrics").redirectInput(file.toFile()));
    String page = Files.readString(Path.of("docs/monitoring.md"));
    String exceptions = page.substring(page.indexOf("### Old names"), page.indexOf("## Dashboard"));
    assertThat(promtool.inputReader().lines())
        .isNotEmpty()
        .allSatisfy(fault -> assertThat(exceptions).contains("`" + fault.split(" ", -1)[0] + "`"))
        .noneMatch(fault -> fault.contains("help"));
    RealRedis.tool("promtool", "check", "rules", "k8s/monitoring/alerts.yaml");
  }

  @ParameterizedTest
  @ValueSource(strings = {"alerts.yaml", "dashboard.json"})
  void shippedFilesNameOnlyMetricsThatExist(String file) throws IOException {
    String text = Files.readString(Path.of("k8s/monitoring", file));
    assertThat(Pattern.compile("(vesper|jvm)_\\w+").matcher(text).results())
        .isNotEmpty()
        .allSatisfy(name -> assertThat(scrape).containsPattern("(?m)^" + name.group() + "[ {]"));
  }
}
