package dev.vesper.script;

import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a script or a function declares about itself. */
enum ScriptFlag {
  NO_WRITES,
  ALLOW_OOM,
  ALLOW_STALE,
  NO_CLUSTER,
  ALLOW_CROSS_SLOT_KEYS;

  private final String word = name().toLowerCase(Locale.ROOT).replace('_', '-');

  String word() {
    return word;
  }

  static @Nullable ScriptFlag named(String word) {
    return Stream.of(values()).filter(flag -> flag.word.equals(word)).findAny().orElse(null);
  }
}
