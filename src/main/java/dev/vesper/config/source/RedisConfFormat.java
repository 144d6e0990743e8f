package dev.vesper.config.source;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Words;
import dev.vesper.config.StartupException;
import dev.vesper.config.Text;
import java.util.List;
import java.util.function.IntFunction;

/** The syntax of redis.conf: a name and its words on each line, with quotes and comment lines. */
final class RedisConfFormat {
  private RedisConfFormat() {}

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
    List<Bytes> words = Words.split(Text.encode(line));
    if (words == null) {
      throw new StartupException(origin + ": unbalanced quotes, or no space after a closing quote");
    }
    return words.stream().map(Text::decode).toList();
  }

  /** Refuses text from a file in some other encoding, where any reading would be a guess. */
  static String decoded(String text, String origin) {
    if (!Text.isUtf8(text)) {
      throw new StartupException(origin + ": the text is not UTF-8; save the file as UTF-8");
    }
    return text;
  }
}
