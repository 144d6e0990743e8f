package dev.vesper.config.settings;

import dev.vesper.config.ConfigException;
import dev.vesper.config.Syntax;

/** The classes of keyspace notification that are on: one bit for each class letter. */
public record KeyspaceEvents(long bits) {
  /** The classes that {@code A} stands for. */
  private static final String ALL = "g$lshzxetda";

  private static final String OTHERS = "nocKEmSTIV";

  static final Syntax<KeyspaceEvents> SYNTAX =
      Syntax.word("class letters", KeyspaceEvents::parse, KeyspaceEvents::toString);

  /** Whether the letter is a class of events that {@code A} includes. */
  public static boolean isClass(char letter) {
    return ALL.indexOf(letter) >= 0;
  }

  /** Whether the class is on. The letter is one of {@code g$lshzxetdanocKEmSTIV}. */
  public boolean has(char classLetter) {
    return (bits & bit(classLetter)) != 0;
  }

  /** Whether a channel is on that names the fields of a hash. */
  public boolean namesFields() {
    return (bits & (bit('S') | bit('T') | bit('I') | bit('V'))) != 0;
  }

  /** Whether an event is on that needs a look at the value which a write replaces. */
  public boolean hasOverwrites() {
    return (bits & (bit('o') | bit('c'))) != 0;
  }

  /** The letters differ in their low six bits, except for '$' and 'd'. */
  private static long bit(int letter) {
    return letter == '$' ? 1 : 1L << (letter & 63);
  }

  private static KeyspaceEvents parse(String text) {
    long bits = 0;
    for (int letter : text.replace("A", ALL).chars().toArray()) {
      if (ALL.indexOf(letter) < 0 && OTHERS.indexOf(letter) < 0) {
        throw new ConfigException("Invalid event class character. Use 'Ag$lshzxeKEtmdnocaSTIV'.");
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
