package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.path.Match;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.keyspace.KeyEvent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** JSON.DEL and JSON.CLEAR. */
final class RemoveCommands {
  private static final KeyEvent DELETED = KeyEvent.of(JsonDocument.TYPE, "json.del");

  private RemoveCommands() {}

  static void delete(JsonCall json) {
    JsonPath path = json.path(2);
    Draft draft = new Draft(json, json.call.key());
    List<Match> matches = draft.exists() ? outermost(draft.find(path)) : List.of();
    if (!matches.isEmpty() && matches.get(0).parent() == null) {
      json.reply.flag(json.call.db().delete(json.call.key(), DELETED));
      return;
    }
    int removed = 0;
    for (Match match : matches) {
      removed += draft.remove(match) ? 1 : 0;
    }
    json.reply.integer(removed);
    draft.commit(DELETED.name());
  }

  static void clear(JsonCall json) {
    JsonPath path = json.path(2);
    Draft draft = json.edit();
    int cleared = 0;
    for (Match match : outermost(draft.find(path))) {
      JsonNode node = match.node();
      if (node.kind().isContainer()
          ? node.size() > 0
          : node.kind().isNumeric() && node.doubleValue() != 0) {
        draft.update(
            match, node.kind().isContainer() ? JsonNode.empty(node.kind()) : JsonNode.of(0));
        cleared++;
      }
    }
    json.reply.integer(cleared);
    draft.commit();
  }

  /**
   * Each match once, unless it lies within another. Later items come first, so that removing one
   * moves no other. Keys are in Redis's order, on which the order of the remaining members depends.
   */
  private static List<Match> outermost(List<Match> matches) {
    if (matches.size() < 2 || matches.get(0).parent() == null) {
      return matches.subList(0, Math.min(1, matches.size()));
    }
    List<Match> kept = new ArrayList<>();
    Match[] last = null;
    for (Match[] steps :
        matches.stream()
            .map(Match::steps)
            .sorted((a, b) -> Arrays.compare(a, b, RemoveCommands::order))
            .toList()) {
      if (last == null
          || steps.length < last.length
          || Arrays.compare(steps, 0, last.length, last, 0, last.length, RemoveCommands::order)
              != 0) {
        kept.add(steps[steps.length - 1]);
        last = steps;
      }
    }
    return kept;
  }

  private static int order(Match a, Match b) {
    Bytes first = a.key();
    Bytes second = b.key();
    if (first == null || second == null) {
      return Integer.compare(b.index(), a.index());
    }
    long x = Math.max(-1, Integers.parse(first));
    long y = Math.max(-1, Integers.parse(second));
    if (x < 0 && y < 0) {
      return first.compareTo(second);
    }
    return Long.compare(y, x);
  }
}
