package dev.vesper.config;

import static dev.vesper.config.Setting.Trait.FILE_ONLY;
import static dev.vesper.config.Setting.Trait.IMMUTABLE;
import static dev.vesper.config.Setting.Trait.SENSITIVE;
import static dev.vesper.config.Syntax.BOOL;
import static dev.vesper.config.Syntax.NATURAL;
import static dev.vesper.config.Syntax.PHRASE;
import static dev.vesper.config.Syntax.TCP_PORT;
import static dev.vesper.config.Syntax.TEXT;
import static dev.vesper.config.Syntax.oneOf;

import dev.vesper.config.Setting.Trait;
import java.util.List;
import java.util.regex.Pattern;

/** Redis's settings that are not supported, and on which an operator may rely for safety. */
final class UnsupportedSettings {
  private static final Syntax<String> MASTER =
      PHRASE.then(text -> text.equalsIgnoreCase("no one") ? "" : text);

  /** The user that may do everything, which CONFIG REWRITE leaves in Redis's files. */
  private static final Pattern OPEN_DEFAULT_USER =
      Pattern.compile("default on nopass (sanitize-payload )?~\\* (&\\* )?\\+@all");

  private static final Syntax<String> USER =
      PHRASE.then(text -> OPEN_DEFAULT_USER.matcher(text).matches() ? "" : text);

  static final List<Setting<?>> ALL =
      List.of(
          row("aclfile", TEXT, "", IMMUTABLE),
          row("cluster-enabled", BOOL, "no", IMMUTABLE),
          row("loadmodule", PHRASE, "", FILE_ONLY),
          row("min-replicas-to-write min-slaves-to-write", NATURAL, "0"),
          row("rename-command", PHRASE, "", FILE_ONLY, SENSITIVE),
          row("replicaof slaveof", MASTER, "", IMMUTABLE),
          row("requirepass", TEXT, "", SENSITIVE),
          row("sentinel", PHRASE, "", FILE_ONLY, SENSITIVE),
          row("shutdown-on-sigint", PHRASE, "default"),
          row("shutdown-on-sigterm", PHRASE, "default"),
          row("tls-auth-clients", oneOf("no", "yes", "optional"), "yes"),
          row("tls-ca-cert-dir", TEXT, ""),
          row("tls-ca-cert-file", TEXT, ""),
          row("tls-cert-file", TEXT, ""),
          row("tls-ciphers", TEXT, ""),
          row("tls-ciphersuites", TEXT, ""),
          row("tls-client-cert-file", TEXT, ""),
          row("tls-client-key-file", TEXT, ""),
          row("tls-client-key-file-pass", TEXT, "", SENSITIVE),
          row("tls-cluster", BOOL, "no"),
          row("tls-dh-params-file", TEXT, ""),
          row("tls-key-file", TEXT, ""),
          row("tls-key-file-pass", TEXT, "", SENSITIVE),
          row("tls-port", TCP_PORT, "0"),
          row("tls-prefer-server-ciphers", BOOL, "no"),
          row("tls-protocols", TEXT, ""),
          row("tls-replication", BOOL, "no"),
          row("tls-session-cache-size", NATURAL, "20480"),
          row("tls-session-cache-timeout", NATURAL, "300"),
          row("tls-session-caching", BOOL, "yes"),
          row("unixsocket", TEXT, "", IMMUTABLE),
          row("user", USER, "", FILE_ONLY, SENSITIVE));

  private UnsupportedSettings() {}

  private static <T> Setting<T> row(
      String names, Syntax<T> syntax, String harmless, Trait... traits) {
    Syntax<T> onlyHarmless =
        syntax.require(
            syntax.parser().apply(harmless)::equals,
            "not supported by Vesper, and unsafe to ignore; leave it "
                + (harmless.isEmpty() ? "unset" : "at " + harmless));
    return new Setting<>(
        names, onlyHarmless, harmless, "Not supported.", Trait.UNSUPPORTED.and(traits));
  }
}
