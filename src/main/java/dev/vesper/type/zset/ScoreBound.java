package dev.vesper.type.zset;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import org.jspecify.annotations.Nullable;

/** One end of a range of scores. */
public record ScoreBound(double score, boolean exclusive) {
  /** Reads {@code 1.5}, {@code (1.5} or {@code -inf}. Null for other text. */
  public static @Nullable ScoreBound parse(Bytes text) {
    boolean exclusive = !text.isEmpty() && text.at(0) == '(';
    double score = Doubles.parseLenient(exclusive ? text.slice(1, text.length()) : text);
    return Double.isNaN(score) ? null : new ScoreBound(score, exclusive);
  }
}
