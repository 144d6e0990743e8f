package dev.vesper.config.settings;

import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.util.List;

/** Lua scripts and functions. */
public final class ScriptSettings {
  public static final Setting<Long> BUSY_REPLY_THRESHOLD =
      new Setting<>(
          "busy-reply-threshold lua-time-limit",
          Syntax.COUNT,
          "5000",
          "Milliseconds after which a running script makes other clients get `-BUSY`, and can be"
              + " killed. 0 means never.");

  static final List<Setting<?>> ALL = List.of(BUSY_REPLY_THRESHOLD);

  private ScriptSettings() {}
}
