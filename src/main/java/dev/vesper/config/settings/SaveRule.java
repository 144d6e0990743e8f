package dev.vesper.config.settings;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Asks for a snapshot once both this much time has passed and this many changes were made. */
public record SaveRule(long seconds, long changes) {
  static final Syntax<List<SaveRule>> SYNTAX =
      new Syntax<>(
          "seconds changes ...",
          Syntax.Shape.ADDING,
          SaveRule::parse,
          rules -> rules.stream().map(SaveRule::toString).collect(Collectors.joining(" ")));

  private static List<SaveRule> parse(String text) {
    List<String> words = Syntax.words(text);
    List<SaveRule> rules = new ArrayList<>();
    for (int i = 0; i < words.size(); i += 2) {
      long seconds = Integers.parse(Bytes.ofUtf8(words.get(i)));
      long changes = i + 1 < words.size() ? Integers.parse(Bytes.ofUtf8(words.get(i + 1))) : -1;
      if (seconds < 1 || changes < 0) {
        throw new ConfigException("Invalid save parameters");
      }
      rules.add(new SaveRule(seconds, changes));
    }
    return List.copyOf(rules);
  }

  @Override
  public String toString() {
    return seconds + " " + changes;
  }
}
