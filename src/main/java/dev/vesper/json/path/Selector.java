package dev.vesper.json.path;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One segment of a path. */
sealed interface Selector {
  /** Gives what it selects of a value to the next segment. */
  void select(Match from, Evaluation evaluation, Consumer<Match> next);

  /** {@code .a} and {@code ['a','b']}. */
  record Names(List<Bytes> names) implements Selector {
    @Override
    public void select(Match from, Evaluation evaluation, Consumer<Match> next) {
      for (Bytes name : names) {
        evaluation.spend(1 + name.length() / 64);
        JsonNode member = from.node().member(name);
        if (member != null) {
          next.accept(from.child(0, name, member));
        }
      }
    }
  }

  /** {@code [0,-1]}. */
  record Indexes(List<Long> indexes) implements Selector {
    @Override
    public void select(Match from, Evaluation evaluation, Consumer<Match> next) {
      if (from.node().kind() == JsonKind.ARRAY) {
        int size = from.node().size();
        for (long index : indexes) {
          evaluation.spend(1);
          int position = position(index, size);
          if (position < size) {
            next.accept(from.child(position, Bytes.EMPTY, from.node().child(position)));
          }
        }
      }
    }
  }

  /** {@code [start:end:step]}. */
  record Slice(long start, long end, long step) implements Selector {
    @Override
    public void select(Match from, Evaluation evaluation, Consumer<Match> next) {
      if (from.node().kind() == JsonKind.ARRAY) {
        int size = from.node().size();
        for (long i = position(start, size); i < position(end, size); i += Math.min(step, size)) {
          next.accept(from.child((int) i, Bytes.EMPTY, from.node().child((int) i)));
        }
      }
    }
  }

  /** {@code *}, or with a condition {@code [?(...)]}. */
  record Children(@Nullable Condition condition) implements Selector {
    @Override
    public void select(Match from, Evaluation evaluation, Consumer<Match> next) {
      // As in Redis, a filter on a scalar tests the scalar itself.
      if (condition != null
          && !from.node().kind().isContainer()
          && condition.holds(from.node(), evaluation)) {
        next.accept(from);
      }
      from.node()
          .forEach(
              (index, key, child) -> {
                if (condition == null || condition.holds(child, evaluation)) {
                  next.accept(from.child(index, key, child));
                }
                return true;
              });
    }
  }

  /** {@code ..}: the value itself, and then all within it. */
  record Descent() implements Selector {
    @Override
    public void select(Match from, Evaluation evaluation, Consumer<Match> next) {
      next.accept(from);
      from.node()
          .forEach(
              (index, key, child) -> {
                select(from.child(index, key, child), evaluation, next);
                return true;
              });
    }
  }

  /** As in Redis, an index before the start is the start. */
  static int position(long index, int size) {
    return (int) (index < 0 ? Math.max(0, size + index) : Math.min(index, size));
  }
}
