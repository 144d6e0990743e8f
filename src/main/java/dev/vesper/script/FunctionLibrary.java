package dev.vesper.script;

import dev.vesper.bytes.Bytes;
import dev.vesper.lua.LuaFunction;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A library that has loaded. */
record FunctionLibrary(String name, Bytes source, List<Entry> functions) {
  /** One function of it. */
  record Entry(
      String name, LuaFunction callback, @Nullable String description, Set<ScriptFlag> flags) {
    /** Functions, unlike libraries, are found in either letter case. */
    static String key(String name) {
      return name.toLowerCase(Locale.ROOT);
    }
  }
}
