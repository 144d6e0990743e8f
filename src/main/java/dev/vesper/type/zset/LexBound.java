package dev.vesper.type.zset;

import dev.vesper.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/** One end of a range of members. */
public record LexBound(Kind kind, Bytes member) {
  /** What the bound's first character says. */
  public enum Kind {
    LOWEST,
    INCLUSIVE,
    EXCLUSIVE,
    HIGHEST
  }

  /** Reads {@code -}, {@code +}, {@code [member} or {@code (member}. Null for other text. */
  public static @Nullable LexBound parse(Bytes text) {
    if (text.isEmpty()) {
      return null;
    }
    Bytes rest = text.slice(1, text.length());
    return switch (text.at(0)) {
      case '-' -> rest.isEmpty() ? new LexBound(Kind.LOWEST, rest) : null;
      case '+' -> rest.isEmpty() ? new LexBound(Kind.HIGHEST, rest) : null;
      case '[' -> new LexBound(Kind.INCLUSIVE, rest);
      case '(' -> new LexBound(Kind.EXCLUSIVE, rest);
      default -> null;
    };
  }

  /** Whether a range that starts here leaves the member out. */
  boolean startsAfter(Bytes other) {
    int order = compareTo(other);
    return order > 0 || (order == 0 && kind == Kind.EXCLUSIVE);
  }

  /** Whether a range that ends here leaves the member out. */
  boolean endsBefore(Bytes other) {
    int order = compareTo(other);
    return order < 0 || (order == 0 && kind == Kind.EXCLUSIVE);
  }

  private int compareTo(Bytes other) {
    return kind == Kind.LOWEST ? -1 : kind == Kind.HIGHEST ? 1 : member.compareTo(other);
  }
}
