package dev.vesper.json.path;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.vesper.bytes.Bytes;
import dev.vesper.json.tree.JsonException;
import org.jspecify.annotations.Nullable;

/**
 * A filter's regular expression, which runs in linear time.
 *
 * @param pattern null for one that is malformed, which as in Redis matches nothing
 * @param size about how many instructions it has
 */
record Regex(Bytes source, @Nullable Pattern pattern, int size) {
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

  /**
   * RE2/J unrolls counted repeats, and those within each other without any limit. This takes each
   * count to repeat the whole of what came before, if that ends with a bracket or another repeat.
   */
  private static int size(Bytes source) {
    long size = 0;
    int open = 0;
    for (int i = 0; i < source.length(); i++) {
      int c = source.at(i);
      size++;
      open = Math.max(0, open + (c == '(' ? 1 : c == ')' ? -1 : 0));
      if (c == '{' && i > 0) {
        long count = 0;
        long number = 0;
        int end = i + 1;
        for (; end < source.length() && "0123456789,".indexOf(source.at(end)) >= 0; end++) {
          number =
              source.at(end) == ',' ? 0 : Math.min(MOST_SIZE, number * 10 + source.at(end) - '0');
          count = Math.max(count, number);
        }
        size = ")}*+?E".indexOf(source.at(i - 1)) >= 0 ? size * Math.max(1, count) : size + count;
      }
      if (size > MOST_SIZE || open > MOST_GROUPS_OPEN) {
        throw new JsonException("the regular expression is too large");
      }
    }
    return (int) size;
  }
}
