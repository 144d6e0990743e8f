package dev.vesper.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A page of the docs whose end is generated. {@code -Ddocs.write=true} rewrites that part. */
public final class GeneratedPage {
  private GeneratedPage() {}

  public static void check(Path file, Class<?> test, String generated) throws IOException {
    String mark =
        "<!-- The rest is generated: mvn test -Dtest="
            + test.getSimpleName()
            + " -Ddocs.write=true -->\n";
    String page = Files.readString(file);
    String expected = page.substring(0, page.indexOf(mark)) + mark + generated;
    if (Boolean.getBoolean("docs.write")) {
      Files.writeString(file, expected);
    }
    assertThat(Files.readString(file)).as(mark).isEqualTo(expected);
  }
}
