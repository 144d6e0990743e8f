package dev.vesper.config.settings;

import static dev.vesper.config.Setting.Trait.FILE_ONLY;
import static dev.vesper.config.Setting.Trait.SENSITIVE;
import static dev.vesper.config.Syntax.BOOL;
import static dev.vesper.config.Syntax.NATURAL;
import static dev.vesper.config.Syntax.PHRASE;
import static dev.vesper.config.Syntax.TEXT;

import dev.vesper.config.Setting;
import dev.vesper.config.Setting.Trait;
import dev.vesper.config.Syntax;
import java.util.List;

/** Redis's settings that are not supported, and on which an operator may rely for safety. */
final class UnsupportedSettings {

  static final List<Setting<?>> ALL =
      List.of(
          row("cluster-databases", NATURAL, "1"),
          row("hash-seed", TEXT, "", SENSITIVE),
          row("import-mode", BOOL, "no"),
          row("rdma-port", NATURAL, "0"),
          row("sentinel", PHRASE, "", FILE_ONLY, SENSITIVE),
          row("shutdown-on-sigint", PHRASE, "default"),
          row("shutdown-on-sigterm", PHRASE, "default"),
          row("tls-auth-clients-user", TEXT, "off"),
          row("tls-auto-reload-interval", NATURAL, "0"),
          row("unixsocketgroup", TEXT, ""));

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
