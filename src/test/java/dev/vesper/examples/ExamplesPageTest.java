package dev.vesper.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExamplesPageTest {
  @ParameterizedTest
  @ValueSource(strings = {"docs/embedding.md", "docs/architecture.md"})
  void everyExampleOnThePageIsOneThatRuns(String page) throws IOException {
    StringBuilder sources = new StringBuilder();
    try (Stream<Path> files = Files.walk(Path.of("src/test/java/dev/vesper/examples"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        sources.append(squeezed(Files.readString(file)));
      }
    }
    Matcher examples =
        Pattern.compile("(?s)```java\n(.*?)```").matcher(Files.readString(Path.of(page)));
    assertThat(examples.results().map(found -> squeezed(found.group(1))))
        .isNotEmpty()
        .allMatch(example -> sources.indexOf(example) >= 0);
  }

  private static String squeezed(String code) {
    return code.replaceAll("\\s+", "");
  }
}
