package dev.vesper.resp.wire;

/**
 * What follows the first line of a reply, by its first byte. Every reader of replies goes by this.
 */
public final class ReplyGrammar {
  private ReplyGrammar() {}

  public static boolean isType(int type) {
    return "+-:_#,(".indexOf(type) >= 0 || hasBody(type) || isAggregate(type);
  }

  /** Whether the line gives the length of bytes that follow, with a line end after them. */
  public static boolean hasBody(int type) {
    return type == '$' || type == '=' || type == '!';
  }

  public static boolean isAggregate(int type) {
    return type == '*' || type == '~' || type == '>' || type == '%' || type == '|';
  }

  /** How many values follow a line with this count. Attributes come with the one they describe. */
  public static long valuesAfter(int type, long count) {
    return switch (type) {
      case '*', '~', '>' -> count;
      case '%' -> 2 * count;
      case '|' -> 2 * count + 1;
      default -> 0;
    };
  }
}
