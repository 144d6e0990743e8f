package dev.vesper.json.path;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import org.jspecify.annotations.Nullable;

/**
 * A value that a path has found, and the way to it.
 *
 * @param parent null for the root
 * @param key its key, if the parent is an object
 * @param index its position, if the parent is an array
 * @param depth how many containers it lies in
 */
public record Match(
    JsonNode node, @Nullable Match parent, @Nullable Bytes key, int index, int depth) {
  public static Match root(JsonNode node) {
    return new Match(node, null, null, 0, 0);
  }

  Match child(int position, Bytes name, JsonNode child) {
    return new Match(
        child, this, node.kind() == JsonKind.OBJECT ? name : null, position, depth + 1);
  }

  /** From a child of the root down to this. */
  public Match[] steps() {
    Match[] steps = new Match[depth];
    for (Match step = this; step.parent != null; step = step.parent) {
      steps[step.depth - 1] = step;
    }
    return steps;
  }
}
