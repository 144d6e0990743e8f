package dev.vesper.search.text;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Splits text into words as Redis does: at blanks and punctuation that no backslash escapes. */
public final class Tokenizer {
  public static final Set<String> STOP_WORDS =
      Set.of(
          "a", "is", "the", "an", "and", "are", "as", "at", "be", "but", "by", "for", "if", "in",
          "into", "it", "no", "not", "of", "on", "or", "such", "that", "their", "then", "there",
          "these", "they", "this", "to", "was", "will", "with");

  private final String text;
  private int start;
  private int end;

  public Tokenizer(String text) {
    this.text = text;
  }

  public static boolean isWordPart(char c) {
    return c >= 0x80 || c == '_' || Character.isLetterOrDigit(c);
  }

  /** The next word in lower case, or null at the end. */
  public @Nullable String next() {
    start = end;
    while (start < text.length() && !isWordPart(text.charAt(start)) && text.charAt(start) != '\\') {
      start++;
    }
    end = endOfWord(text, start);
    return start == end ? null : Texts.lower(Texts.unescape(text.substring(start, end)));
  }

  public static int endOfWord(String text, int from) {
    int at = from;
    while (at < text.length() && (isWordPart(text.charAt(at)) || text.charAt(at) == '\\')) {
      at += text.charAt(at) == '\\' ? 2 : 1;
    }
    return Math.min(at, text.length());
  }

  /** Where the last word began. */
  public int start() {
    return start;
  }

  public int end() {
    return end;
  }
}
