package dev.vesper.command.spec;

import dev.vesper.bytes.Bytes;
import java.util.stream.IntStream;

/** Where a command has words that MONITOR and the slow log must not show. */
@FunctionalInterface
public interface Secrets {
  Secrets NONE = (args, position) -> false;

  /** The words may be malformed, since a command that is refused for its shape is shown too. */
  boolean isAt(Bytes[] args, int position);

  /** All words from a position on. */
  static Secrets from(int first) {
    return (args, position) -> position >= first;
  }

  /** So many words after a keyword, which is looked for from a position on. */
  static Secrets after(String keyword, int first, int count) {
    return (args, position) ->
        IntStream.range(Math.max(first, position - count), position)
            .anyMatch(at -> args[at].is(keyword));
  }

  default Secrets and(Secrets other) {
    return (args, position) -> isAt(args, position) || other.isAt(args, position);
  }
}
