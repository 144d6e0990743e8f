package dev.vesper.config.source;

import dev.vesper.config.Settings;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The settings in VESPER_* variables: VESPER_IO_THREADS is {@code io-threads}. */
final class Environment {
  private static final String PREFIX = "VESPER_";

  /** For an image's defaults, which a config file must be able to override. */
  private static final String DEFAULT_PREFIX = "VESPER_DEFAULT_";

  /** Variables of the start scripts and of images, which are not settings. */
  private static final Pattern RESERVED = Pattern.compile("VESPER_(JAVA_.*|JAR|HOME|VERSION)");

  /** What Kubernetes sets for each Service whose name begins with "vesper". */
  private static final Pattern SERVICE_LINK =
      Pattern.compile(".*_(SERVICE_(HOST|PORT(_.+)?)|PORT_[0-9]+_(TCP|UDP|SCTP)(_.+)?)");

  private static final Pattern SERVICE_ADDRESS = Pattern.compile("(tcp|udp|sctp)://.*");

  private Environment() {}

  static Layer read(Settings table, Map<String, String> variables) {
    return read(table, variables, false);
  }

  static Layer readDefaults(Settings table, Map<String, String> variables) {
    return read(table, variables, true);
  }

  private static Layer read(Settings table, Map<String, String> variables, boolean defaults) {
    int prefix = (defaults ? DEFAULT_PREFIX : PREFIX).length();
    Layer layer = new Layer(table);
    new TreeMap<>(variables)
        .forEach(
            (variable, value) -> {
              if (variable.startsWith(DEFAULT_PREFIX) == defaults && isSetting(variable, value)) {
                String name = variable.substring(prefix).replace('_', '-').toLowerCase(Locale.ROOT);
                layer.add(name, List.of(value), "Environment variable " + variable);
              }
            });
    return layer;
  }

  private static boolean isSetting(String variable, String value) {
    return variable.startsWith(PREFIX)
        && !RESERVED.matcher(variable).matches()
        && !SERVICE_LINK.matcher(variable).matches()
        && !(variable.endsWith("_PORT") && SERVICE_ADDRESS.matcher(value).matches());
  }
}
