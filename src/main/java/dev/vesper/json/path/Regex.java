package dev.vesper.json.path;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.json.tree.JsonException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A filter's regular expression, which runs in linear time.
 *
 * @param pattern null for one that is malformed, which as in Redis matches nothing
 * @param size about how many instructions it has
 */
record Regex(Bytes source, @Nullable Pattern pattern, int size) {
  private static final String TOO_LARGE = "the regular expression is too large";
  private static final int MOST_SIZE = 2000;
  private static final int MOST_GROUPS_OPEN = 64;

  static Regex of(Bytes source) {
    int size = size(source);
    try {
      return new Regex(source, Pattern.compile(source.toUtf8()), size);
    } catch (PatternSyntaxException e) {
      return new Regex(source, null, size);
    }
  }

  boolean isFoundIn(Bytes text) {
    return pattern != null && pattern.matcher(text.toUtf8()).find();
  }

  /** RE2/J unrolls counted repeats, and those within each other without any limit. */
  private static int size(Bytes source) {
    if (source.length() > 2 * MOST_SIZE) {
      throw new JsonException(TOO_LARGE);
    }
    String text = source.toString();
    Deque<long[]> open = new ArrayDeque<>(); // where each group starts, the size there, the operand
    long size = 0;
    long operand = 0;
    for (int at = 0, end; at < text.length(); at = end) {
      end = tokenEnd(text, at);
      char c = text.charAt(at);
      size += c == '\\' ? end - at : 1;
      if (c == '(') {
        open.push(new long[] {at, size, operand});
      } else if (c == ')' && !open.isEmpty()) {
        long[] group = open.pop();
        // After a group that only sets flags, a repeat is of what came before it.
        boolean isFlags = text.substring((int) group[0], at).matches("\\(\\?[a-zA-Z-]*");
        operand = isFlags ? group[2] : size - group[1] + 1;
      } else if (c == '{' && end - at > 1) {
        long count = 1;
        for (String bound : text.substring(at + 1, end - 1).split(",", -1)) {
          count = Math.max(count, Math.min(MOST_SIZE, Integers.parse(Bytes.of(bound))));
        }
        size += operand * (count - 1);
        operand *= count;
      } else if ("*+?".indexOf(c) < 0 && !text.startsWith("\\Q\\E", at)) {
        operand = 1;
      }
      if (size > MOST_SIZE || open.size() > MOST_GROUPS_OPEN) {
        throw new JsonException(TOO_LARGE);
      }
    }
    return (int) size;
  }

  /** After an escape, a quotation, a class, a count, or else one byte. */
  private static int tokenEnd(String text, int at) {
    int end = at + 1;
    if (text.startsWith("\\Q", at)) {
      int close = text.indexOf("\\E", at + 2);
      return close < 0 ? text.length() : close + 2;
    } else if (text.charAt(at) == '\\') {
      int close = text.startsWith("x{", end) ? text.indexOf('}', end) : -1;
      return close < 0 ? end + 1 : close + 1;
    } else if (text.charAt(at) == '[') {
      int first = text.startsWith("^", end) ? end + 1 : end;
      for (end = first; end < text.length() && (end == first || text.charAt(end) != ']'); end++) {
        int named = text.startsWith("[:", end) ? text.indexOf(":]", end + 2) : -1;
        end = named >= 0 ? named + 1 : text.charAt(end) == '\\' ? end + 1 : end;
      }
      return end + 1;
    } else if (text.charAt(at) == '{') {
      while (end < text.length() && "0123456789,".indexOf(text.charAt(end)) >= 0) {
        end++;
      }
      return text.startsWith("}", end) ? end + 1 : at + 1;
    }
    return end;
  }
}
