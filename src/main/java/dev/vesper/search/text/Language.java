package dev.vesper.search.text;

import dev.vesper.command.CommandException;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The languages that have a stemmer here. */
public enum Language {
  ENGLISH(0),
  DANISH(3),
  DUTCH(4),
  FINNISH(5),
  FRENCH(6),
  GERMAN(7),
  HUNGARIAN(8),
  ITALIAN(9),
  NORWEGIAN(10),
  PORTUGUESE(11),
  ROMANIAN(12),
  RUSSIAN(13),
  SPANISH(14),
  SWEDISH(15),
  TURKISH(17);

  private static final String OTHERS =
      "arabic|armenian|basque|catalan|chinese|greek|hindi|indonesian|irish|lithuanian|nepali"
          + "|serbian|tamil|yiddish";

  private final int code;

  Language(int code) {
    this.code = code;
  }

  /** Its number in RDB files. */
  public int code() {
    return code;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Optional<Language> find(String name) {
    return Stream.of(values()).filter(each -> each.name().equalsIgnoreCase(name)).findAny();
  }

  /** Refuses one that only Redis has by name, and any other with this error. */
  public static Language named(String name, String error) {
    if (name.toLowerCase(Locale.ROOT).matches(OTHERS)) {
      throw CommandException.of("The language " + name + " is not supported");
    }
    return find(name).orElseThrow(() -> CommandException.of(error));
  }
}
