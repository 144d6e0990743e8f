package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.Released;
import dev.vesper.testing.ServerTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a release has stored opens whole: it gives what the commands that wrote it give today. */
class ReleasedFilesTest extends ServerTest {
  @ParameterizedTest
  @CsvSource({
    "0.1/rdb10, 0.1, written",
    "0.1/rdb12, 0.1, written written-later",
    "0.1/log, 0.1, written written-later",
    "0.2/rdb80, 0.1, written written-later",
    "0.2/rdb13, 0.2, written",
    "0.2/rdb14, 0.2, written written-later",
    "0.2/log, 0.2, written written-later"
  })
  void filesGiveWhatWasWritten(String folder, String version, String scripts, @TempDir Path empty)
      throws IOException {
    Released.copy(folder, dir);
    Client loaded = start("appendonly", folder.endsWith("log") ? "yes" : "no").connect();
    Client written = start("dir", empty.toString()).connect();
    for (String script : scripts.split(" ", -1)) {
      Files.readAllLines(Released.ROOT.resolve(version + "/" + script + ".txt"))
          .forEach(written::given);
    }
    for (String question : Files.readAllLines(Released.ROOT.resolve(version + "/asked.txt"))) {
      assertThat(written.call(question))
          .as(question)
          .doesNotStartWith("-")
          .isEqualTo(loaded.call(question));
    }
  }
}
