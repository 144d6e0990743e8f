package dev.vesper.bytes;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Splits a line as Redis splits an inline command or a line of its configuration: at white space,
 * with double quotes that know backslash escapes, and single quotes that know only their own.
 */
public final class Words {
  private final Bytes line;
  private final ByteArrayOutputStream word = new ByteArrayOutputStream();
  private int at;

  private Words(Bytes line) {
    this.line = line;
  }

  /** Null if a quote is not closed, or is closed in the middle of a word. */
  public static @Nullable List<Bytes> split(Bytes line) {
    Words reader = new Words(line);
    List<Bytes> words = new ArrayList<>();
    while (reader.at < line.length()) {
      if (reader.isAtWordEnd()) {
        reader.at++;
      } else if (reader.readWord()) {
        words.add(Bytes.wrap(reader.word.toByteArray()));
      } else {
        return null;
      }
    }
    return words;
  }

  private boolean readWord() {
    word.reset();
    while (!isAtWordEnd()) {
      int next = line.at(at++);
      if (next == '"' || next == '\'') {
        return readQuoted(next) && isAtWordEnd();
      }
      word.write(next);
    }
    return true;
  }

  private boolean readQuoted(int quote) {
    while (at < line.length()) {
      int next = line.at(at++);
      if (next == quote) {
        return true;
      }
      boolean escapes =
          next == '\\' && at < line.length() && (quote == '"' || line.at(at) == quote);
      word.write(escapes ? readEscaped() : next);
    }
    return false;
  }

  private int readEscaped() {
    int letter = line.at(at++);
    if (letter == 'x' && isHexDigit(at) && isHexDigit(at + 1)) {
      return HexFormat.fromHexDigit(line.at(at++)) << 4 | HexFormat.fromHexDigit(line.at(at++));
    }
    int control = "nrtba".indexOf(letter);
    return control < 0 ? letter : "\n\r\t\b\007".charAt(control);
  }

  private boolean isHexDigit(int index) {
    return index < line.length() && HexFormat.isHexDigit(line.at(index));
  }

  private boolean isAtWordEnd() {
    return at == line.length()
        || line.at(at) == ' '
        || (line.at(at) >= '\t' && line.at(at) <= '\r');
  }
}
