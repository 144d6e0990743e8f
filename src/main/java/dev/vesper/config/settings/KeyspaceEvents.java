package dev.vesper.config.settings;

import dev.vesper.config.ConfigException;
import dev.vesper.config.Syntax;

/** The classes of keyspace notification that are on: one bit for each class letter. */
public record KeyspaceEvents(long bits) {
  /** The classes that {@code A} stands for. */
  private static final String ALL = "g$lshzxetd";

  private static final String OTHERS = "nKEm";

  static final Syntax<KeyspaceEvents> SYNTAX =
      Syntax.word("class letters", KeyspaceEvents::parse, KeyspaceEvents::toString);

  /** Whether the letter is a class of events that {@code A} includes. */
  public static boolean isClass(char letter) {
    return ALL.indexOf(letter) >= 0;
  }

  /** Whether the class is on. The letter is one of {@code g$lshzxetdnKEm}. */
  public boolean has(char classLetter) {
    return (bits & bit(classLetter)) != 0;
  }

  /** The letters differ in their low six bits, except for '$' and 'd'. */
  private static long bit(int letter) {
    return letter == '$' ? 1 : 1L << (letter & 63);
  }

  private static KeyspaceEvents parse(String text) {
    long bits = 0;
    for (int letter : text.replace("A", ALL).chars().toArray()) {
      if (ALL.indexOf(letter) < 0 && OTHERS.indexOf(letter) < 0) {
        throw new ConfigException("Invalid event class character. Use 'Ag$lshzxeKEtmdn'.");
      }
      bits |= bit(letter);
    }
    return new KeyspaceEvents(bits);
  }

  @Override
  public String toString() {
    StringBuilder letters = new StringBuilder();
    (ALL + OTHERS).chars().filter(letter -> has((char) letter)).forEach(letters::appendCodePoint);
    return letters.toString().replace(ALL, "A");
  }
}
