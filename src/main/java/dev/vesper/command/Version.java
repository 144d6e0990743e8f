package dev.vesper.command;

import dev.vesper.config.Config;
import dev.vesper.config.settings.GeneralSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Properties;

/** The versions that the server gives. */
public final class Version {
  /** The Redis release whose behaviour this is. Clients choose their features by it. */
  public static final String REDIS = "8.8.0";

  public static final String VESPER = read();

  private Version() {}

  /** The release of Redis that clients are told of. */
  public static String reported(Config config) {
    String chosen = config.get(GeneralSettings.REPORTED_REDIS_VERSION);
    return chosen.isEmpty() ? REDIS : chosen;
  }

  private static String read() {
    try (InputStream in = Version.class.getResourceAsStream("/dev/vesper/version.properties")) {
      Properties properties = new Properties();
      properties.load(Objects.requireNonNull(in, "version.properties"));
      return properties.getProperty("version", "unknown");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
