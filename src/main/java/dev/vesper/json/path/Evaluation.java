package dev.vesper.json.path;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.tree.JsonNode;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a path over a document. */
final class Evaluation {
  private final JsonNode root;
  private final Effort effort;
  private @Nullable Regex lastRegex;

  Evaluation(JsonNode root, Effort effort) {
    this.root = root;
    this.effort = effort;
  }

  JsonNode root() {
    return root;
  }

  void spend(long steps) {
    effort.spend(steps);
  }

  void run(List<Selector> selectors, JsonNode start, Consumer<Match> found) {
    step(selectors, 0, Match.root(start), found);
  }

  private void step(List<Selector> selectors, int position, Match from, Consumer<Match> found) {
    spend(1);
    if (position == selectors.size()) {
      found.accept(from);
    } else {
      selectors
          .get(position)
          .select(from, this, next -> step(selectors, position + 1, next, found));
    }
  }

  /** Compiles a pattern, unless it was the last. */
  Regex regex(Bytes pattern) {
    if (lastRegex == null || !lastRegex.source().equals(pattern)) {
      lastRegex = Regex.of(pattern);
      spend(lastRegex.size() * 16L);
    }
    return lastRegex;
  }
}
