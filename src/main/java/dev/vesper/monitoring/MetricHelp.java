package dev.vesper.monitoring;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Properties;

/** What INFO's figures mean, from a resource. */
final class MetricHelp {
  private static final Properties TEXTS = load();

  private MetricHelp() {}

  static String of(String field) {
    return TEXTS.getProperty(field, "The field " + field + " of INFO.");
  }

  private static Properties load() {
    Properties texts = new Properties();
    try (InputStream in = MetricHelp.class.getResourceAsStream("help.properties")) {
      texts.load(Objects.requireNonNull(in));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return texts;
  }
}
