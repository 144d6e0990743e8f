package dev.vesper.engine.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.JarServer;
import dev.vesper.testing.Reply;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fills a server that has no maxmemory. */
class SmallHeapIT {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({"SET k# ~, 1000", "SET k# ~, 600000", "SADD set #~, 200", "HSET h# f ~, 20000"})
  void writesAreRefusedBeforeTheHeapIsGoneAndReadsAndDeletesGoOn(String command, int length)
      throws IOException {
    try (JarServer server =
            new JarServer(dir, List.of("-Xmx96m", "-XX:+ExitOnOutOfMemoryError"), "--save", "");
        SocketClient client = server.connect()) {
      int batch = Math.max(1, 100_000 / length);
      Set<String> errors = new HashSet<>();
      for (int first = 0; errors.isEmpty(); first += batch) {
        for (int i = first; i < first + batch; i++) {
          client.send(command.replace("#", Integer.toString(i)).replace("~", "x".repeat(length)));
        }
        Stream.generate(client::next)
            .limit(batch)
            .filter(Reply::isError)
            .forEach(error -> errors.add(error.text()));
      }
      assertThat(errors).containsExactly(MemoryGuard.REFUSAL.line());
      assertThat(Long.parseLong(client.info("used_memory"))).isGreaterThan(25 << 20);
      assertThat(client.ask("DBSIZE").number()).isPositive();
      client.given("FLUSHALL", "SET k v");
    }
  }
}
