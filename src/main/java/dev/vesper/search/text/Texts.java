package dev.vesper.search.text;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.UnaryOperator;

/** Unicode's operations on strings of one character for each byte, which may not be UTF-8. */
public final class Texts {
  private Texts() {}

  public static String lower(String text) {
    return isAscii(text)
        ? text.toLowerCase(Locale.ROOT)
        : change(text, each -> each.toLowerCase(Locale.ROOT));
  }

  public static String upper(String text) {
    return change(text, each -> each.toUpperCase(Locale.ROOT));
  }

  /** Applies an operation to the decoded text. What is not UTF-8 stays as it is. */
  static String change(String text, UnaryOperator<String> operation) {
    if (isAscii(text)) {
      return operation.apply(text);
    }
    String decoded = decode(text);
    return encode(decoded).equals(text) ? encode(operation.apply(decoded)) : text;
  }

  public static String decode(String text) {
    return isAscii(text) ? text : Bytes.of(text).toUtf8();
  }

  private static String encode(String text) {
    return Bytes.ofUtf8(text).toString();
  }

  private static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        return false;
      }
    }
    return true;
  }

  /** Without the backslashes that escape other characters. */
  public static String unescape(String text) {
    if (text.indexOf('\\') < 0) {
      return text;
    }
    StringBuilder plain = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) == '\\' && i + 1 < text.length()) {
        i++;
      }
      plain.append(text.charAt(i));
    }
    return plain.toString();
  }

  /** As much of a user's text as belongs in an error. */
  public static String clip(String text) {
    return CommandException.clip(Bytes.of(text));
  }

  /** Levenshtein's distance, or more than {@code most} if it is greater than that. */
  public static int distance(String left, String right, int most) {
    String a = decode(left);
    String b = decode(right);
    if (Math.abs(a.length() - b.length()) > most) {
      return most + 1;
    }
    // Only a band along the diagonal can stay within the bound.
    int[] row = new int[b.length() + 1];
    Arrays.setAll(row, j -> j);
    for (int i = 1; i <= a.length(); i++) {
      int from = Math.max(1, i - most);
      int diagonal = row[from - 1];
      row[from - 1] = from == 1 ? i : most + 1;
      int least = row[from - 1];
      for (int j = from; j <= Math.min(b.length(), i + most); j++) {
        int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
        least = Math.min(least, row[j]);
      }
      if (least > most) {
        return most + 1;
      }
    }
    return row[b.length()];
  }
}
