package dev.vesper.cli;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The process's arguments and variables, with the bytes that they were given as. The JVM replaces
 * those that its locale cannot decode, which with no locale is all outside ASCII. Linux has them.
 */
final class Invocation {
  private static final char REPLACED = '\ufffd';

  private Invocation() {}

  static List<String> arguments(String[] decoded) {
    List<String> arguments = new ArrayList<>(List.of(decoded));
    for (int i = 0; i < decoded.length; i++) {
      if (decoded[i].indexOf(REPLACED) >= 0) {
        List<String> all = read("cmdline");
        int at = all.size() - decoded.length + i;
        // They differ if the arguments came from an @file.
        if (at >= 0 && ascii(all.get(at)).equals(ascii(decoded[i]))) {
          arguments.set(i, all.get(at));
        }
      }
    }
    return arguments;
  }

  static Map<String, String> environment() {
    Map<String, String> variables = new HashMap<>(System.getenv());
    for (Map.Entry<String, String> variable : variables.entrySet()) {
      if (variable.getValue().indexOf(REPLACED) >= 0) {
        String prefix = variable.getKey() + "=";
        read("environ").stream()
            .filter(each -> each.startsWith(prefix))
            .findFirst()
            .ifPresent(each -> variable.setValue(each.substring(prefix.length())));
      }
    }
    return variables;
  }

  private static String ascii(String text) {
    return text.replaceAll("\\P{ASCII}", "");
  }

  private static List<String> read(String name) {
    try {
      String all = Text.decode(Bytes.wrap(Files.readAllBytes(Path.of("/proc/self", name))));
      List<String> parts = List.of(all.split("\0", -1));
      return parts.subList(0, parts.size() - 1);
    } catch (IOException notLinux) {
      return List.of();
    }
  }
}
