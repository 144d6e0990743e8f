package dev.vesper.tls;

import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.TlsSettings;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * {@code tls-dh-params-file}. The JVM takes no group, but has well-known ones of its own, and a
 * property for their size.
 */
public final class DhParameters {
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN (?:X9\\.42 )?DH PARAMETERS-----([^-]*)-----END");
  private static final List<Integer> SIZES = List.of(2048, 3072, 4096, 6144, 8192);

  private DhParameters() {}

  /** Holds for the whole process, and only if no handshake has been made. */
  public static void applyToJvm(Config config) {
    try {
      System.getProperties()
          .putIfAbsent("jdk.tls.ephemeralDHKeySize", String.valueOf(bits(config)));
    } catch (ConfigException e) {
      throw new StartupException("Cannot set up TLS: " + e.getMessage(), e);
    }
  }

  /** The size of the JVM's smallest group that is as large as the file's. */
  static int bits(Config config) {
    Setting<String> file = TlsSettings.DH_PARAMS_FILE;
    Matcher block = BLOCK.matcher(new PemFiles(config).read(file));
    int bits;
    try {
      if (!block.find()) {
        throw new IOException("no such block");
      }
      Der prime = Der.parse(Base64.getMimeDecoder().decode(block.group(1))).get(0);
      bits = prime.number().bitLength();
    } catch (IOException | IllegalArgumentException e) {
      throw new ConfigException(file + " holds no Diffie-Hellman parameters in PEM");
    }
    return SIZES.stream()
        .filter(size -> size >= bits)
        .findFirst()
        .orElseThrow(
            () -> new ConfigException(file + " has " + bits + " bits, and the JVM at most 8192"));
  }
}
