package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.TokenType;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AddedTypeMoveTest {
  @Test
  void smallAndLargeValuesArriveAndTheSourceReleasesItsOwn(@TempDir Path dir) throws IOException {
    TokenType tokens = new TokenType();
    List<String> keys = List.of("small", "large");
    try (LocalCluster cluster = new LocalCluster(dir, tokens.withBuiltIns())) {
      Client source = cluster.add().connect();
      cluster.awaitSettled();
      Client target = cluster.add().connect();
      cluster.awaitSettled();
      keys.forEach(key -> source.ask(List.of("RESTORE", key, "0", tokens.payload(key))));
      source.given("CLUSTER REBALANCE DRAIN " + cluster.get(0).id());
      cluster.awaitSettled();
      for (String key : keys) {
        assertThat(target.ask("DUMP " + key).text()).isEqualTo(tokens.payload(key));
      }
      Await.until("the source's sweep", () -> tokens.live() == keys.size());
    }
    assertThat(tokens.live()).isZero();
  }
}
