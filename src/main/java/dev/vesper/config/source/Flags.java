package dev.vesper.config.source;

import dev.vesper.config.Directive;
import dev.vesper.config.Settings;
import dev.vesper.config.StartupException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The command line's settings, read as redis-server reads them. */
final class Flags {
  private static final String ORIGIN = "Command line";

  private Flags() {}

  static Layer read(Settings table, List<String> arguments) {
    Layer layer = new Layer(table);
    Deque<String> rest = new ArrayDeque<>(arguments);
    while (!rest.isEmpty()) {
      String flag = rest.remove();
      if (!flag.startsWith("--")) {
        throw new StartupException(
            ORIGIN + ": expected --name, not " + Directive.quote(flag) + "; see --help");
      }
      // One argument may hold the value too: "--port=1" or "--port 1".
      String[] parts = flag.substring(2).split("[=\\s]", 2);
      String name = parts[0];
      List<String> words = new ArrayList<>();
      if (parts.length > 1) {
        boolean assigned = flag.startsWith("=", 2 + name.length());
        words.addAll(assigned ? List.of(parts[1]) : RedisConfFormat.split(parts[1], ORIGIN));
      }
      while (!rest.isEmpty() && isValue(table, rest.element(), words.isEmpty())) {
        words.add(rest.remove());
      }
      layer.add(name, words, ORIGIN);
    }
    return layer;
  }

  /** A first value may begin with two dashes, unless it is plainly the next flag. */
  private static boolean isValue(Settings table, String argument, boolean first) {
    return !argument.startsWith("--")
        || (first && table.find(argument.substring(2).split("[=\\s]", 2)[0]) == null);
  }
}
