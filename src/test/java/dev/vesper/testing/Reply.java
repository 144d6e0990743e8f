package dev.vesper.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** A reply exactly as it was on the wire. Its text has one character for each byte. */
public record Reply(char type, String text, List<Reply> elements) {
  private static final String AGGREGATES = "*~>%|";

  public static Reply read(InputStream in) {
    try {
      String line = line(in);
      char type = line.charAt(0);
      String text = line.substring(1);
      List<Reply> elements = new ArrayList<>();
      if (text.equals("-1") && (type == '$' || type == '*')) {
        return new Reply('_', line, elements);
      } else if (type == '$' || type == '=') {
        text = Bytes.wrap(in.readNBytes(Integer.parseInt(text))).toString();
        assertThat(line(in)).isEmpty();
      } else if (AGGREGATES.indexOf(type) >= 0) {
        for (int left = Integer.parseInt(text) * (type == '%' || type == '|' ? 2 : 1);
            left > 0;
            left--) {
          elements.add(read(in));
        }
      }
      return new Reply(type, text, elements);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String line(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new EOFException("no reply");
      }
      line.append((char) c);
    }
    return line.substring(0, line.length() - 1);
  }

  public boolean isError() {
    return type == '-';
  }

  public long number() {
    return Long.parseLong(text);
  }

  public Reply get(int index) {
    return elements.get(index);
  }

  /** The text of each element. */
  public List<String> texts() {
    return elements.stream().map(Reply::text).toList();
  }

  @Override
  public String toString() {
    if (AGGREGATES.indexOf(type) >= 0) {
      return (type == '*' ? "" : String.valueOf(type)) + elements;
    }
    return switch (type) {
      case '$' -> '"' + text + '"';
      case '_' -> text.isEmpty() ? "_" : text;
      default -> type + text;
    };
  }
}
