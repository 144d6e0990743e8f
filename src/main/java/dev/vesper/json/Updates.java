package dev.vesper.json;

import dev.vesper.json.path.JsonPath;
import dev.vesper.json.path.Match;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Applies one change to each match of a kind, and gathers a result for each. */
final class Updates {
  private Updates() {}

  /** Has a null for each match that the change is not for. */
  static <R> List<@Nullable R> apply(
      Draft draft, JsonPath path, Predicate<JsonKind> fits, BiFunction<Match, JsonNode, R> change) {
    List<@Nullable R> results = new ArrayList<>(2);
    for (Match match : draft.find(path)) {
      JsonNode node = fits.test(match.node().kind()) ? draft.current(match) : null;
      results.add(node != null && fits.test(node.kind()) ? change.apply(match, node) : null);
    }
    return results;
  }

  /** What a legacy path answers with. The error ends in words such as "not an array". */
  static <R> R last(List<@Nullable R> results, Object path, String or) {
    for (int i = results.size() - 1; i >= 0; i--) {
      R result = results.get(i);
      if (result != null) {
        return result;
      }
    }
    throw JsonCall.noPath(path, or);
  }

  /** Replies with the counts, or for a legacy path with the last. */
  static void replyCounts(JsonCall json, List<@Nullable Long> counts, JsonPath path, String or) {
    if (path.isLegacy()) {
      json.reply.integer(Updates.<Long>last(counts, path, or));
    } else {
      json.reply.array(counts.size());
      counts.forEach(json::replyCount);
    }
  }
}
