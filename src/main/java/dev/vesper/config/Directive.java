package dev.vesper.config;

/** A value given for a setting at start-up, and where: a file and line, a variable or a flag. */
public record Directive(Setting<?> setting, String value, String origin) {
  private static final int LONGEST_SHOWN = 200;

  StartupException refused(ConfigException cause) {
    String shown = setting.is(Setting.Trait.SENSITIVE) ? "" : " " + quote(value);
    return new StartupException(origin + ": " + setting + shown + ": " + cause.getMessage(), cause);
  }

  /** The user's text for a message, cut if it is long. */
  public static String quote(String text) {
    return "'"
        + (text.length() > LONGEST_SHOWN ? text.substring(0, LONGEST_SHOWN) + "..." : text)
        + "'";
  }
}
