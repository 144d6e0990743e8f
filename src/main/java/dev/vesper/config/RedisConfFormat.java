package dev.vesper.config;

import dev.vesper.type.Bytes;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntFunction;

/** The syntax of redis.conf: a name and its words on each line, with quotes and comment lines. */
final class RedisConfFormat {
  /** What decoding leaves in place of bytes that are not UTF-8. */
  static final char UNDECODED = '\ufffd';

  private final String line;
  private final String origin;
  private int at;

  private RedisConfFormat(String line, String origin) {
    this.line = Bytes.ofUtf8(line).toString(); // a character for each byte, as \xHH gives bytes
    this.origin = origin;
  }

  static void read(String text, IntFunction<String> originOfLine, Layer layer) {
    List<String> lines = text.lines().map(String::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (!line.isEmpty() && !line.startsWith("#")) {
        String origin = originOfLine.apply(i + 1);
        List<String> words = split(line, origin);
        layer.add(words.get(0), words.subList(1, words.size()), origin);
      }
    }
  }

  static List<String> split(String line, String origin) {
    return new RedisConfFormat(line, origin).words();
  }

  /** Refuses text from a file in some other encoding, where any reading would be a guess. */
  static String decoded(String text, String origin) {
    if (text.indexOf(UNDECODED) >= 0) {
      throw new StartupException(origin + ": the text is not UTF-8; save the file as UTF-8");
    }
    return text;
  }

  private List<String> words() {
    List<String> words = new ArrayList<>();
    while (at < line.length()) {
      if (atWordEnd()) {
        at++;
      } else {
        words.add(decoded(Bytes.of(word()).toUtf8(), origin));
      }
    }
    return words;
  }

  private String word() {
    StringBuilder word = new StringBuilder();
    while (!atWordEnd()) {
      char next = line.charAt(at++);
      if (next == '"' || next == '\'') {
        quoted(next, word);
      } else {
        word.append(next);
      }
    }
    return word.toString();
  }

  private void quoted(char quote, StringBuilder word) {
    while (at < line.length()) {
      char next = line.charAt(at++);
      if (next == quote) {
        if (!atWordEnd()) {
          throw new StartupException(origin + ": a closing quote must be followed by a space");
        }
        return;
      }
      boolean escapes =
          next == '\\' && at < line.length() && (quote == '"' || line.charAt(at) == quote);
      word.append(escapes ? escaped() : next);
    }
    throw new StartupException(origin + ": unbalanced quotes");
  }

  private char escaped() {
    char letter = line.charAt(at++);
    if (letter == 'x' && isHexDigit(at) && isHexDigit(at + 1)) {
      at += 2;
      return (char) HexFormat.fromHexDigits(line, at - 2, at);
    }
    int control = "nrtba".indexOf(letter);
    return control < 0 ? letter : "\n\r\t\b\007".charAt(control);
  }

  private boolean isHexDigit(int index) {
    return index < line.length() && HexFormat.isHexDigit(line.charAt(index));
  }

  private boolean atWordEnd() {
    return at == line.length() || Character.isWhitespace(line.charAt(at));
  }
}
