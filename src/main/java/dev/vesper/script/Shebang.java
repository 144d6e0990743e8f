package dev.vesper.script;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first line of a source that begins with {@code #!}.
 *
 * @param engine the word that follows at once
 * @param code the rest of the source, from the line break on, so that lines keep their numbers
 */
record Shebang(String engine, List<String> options, String code) {
  static boolean begins(String source) {
    return source.startsWith("#!");
  }

  /** Null if the line never ends or has unbalanced quotes. */
  static @Nullable Shebang parse(String source) {
    int end = source.indexOf('\n');
    List<Bytes> words = end < 0 ? null : Words.split(Bytes.of(source.substring(0, end)));
    if (words == null) {
      return null;
    }
    List<String> options = words.stream().skip(1).map(Bytes::toString).toList();
    return new Shebang(words.get(0).toString().substring(2), options, source.substring(end));
  }
}
