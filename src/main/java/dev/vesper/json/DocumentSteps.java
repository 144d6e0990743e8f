package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.JsonPrinter;
import dev.vesper.memory.Meter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The commands that make a document. A large container starts empty and is then filled. */
final class DocumentSteps {
  private static final int MOST_ENTRIES = 1000;

  /** A container that is being filled. */
  private static final class Open {
    final JsonNode node;
    final Bytes path;
    int next;

    Open(JsonNode node, Bytes path) {
      this.node = node;
      this.path = path;
    }
  }

  private final Bytes key;
  private final JsonNode root;
  private final Deque<Open> open = new ArrayDeque<>();
  private boolean started;

  DocumentSteps(Bytes key, JsonNode root) {
    this.key = key;
    this.root = root;
  }

  boolean hasNext() {
    while (!open.isEmpty() && open.getFirst().next == open.getFirst().node.size()) {
      open.removeFirst();
    }
    return !started || !open.isEmpty();
  }

  List<Effect> next() {
    if (!started) {
      started = true;
      return List.of(set(Bytes.of("$"), root));
    }
    Open into = open.getFirst();
    int depth = open.size();
    boolean isObject = into.node.kind() == JsonKind.OBJECT;
    List<Effect> step = new ArrayList<>();
    if (!isObject) {
      step.add(Effect.of("JSON.ARRAPPEND").and(key).and(into.path));
    }
    int last = Math.min(into.node.size(), into.next + MOST_ENTRIES);
    for (long bytes = 0;
        into.next < last && bytes < Rebuild.MOST_BYTES && open.size() == depth;
        into.next++) {
      JsonNode child = into.node.child(into.next);
      Bytes path =
          into.path.concat(
              isObject ? member(into.node.key(into.next)) : Bytes.of("[" + into.next + "]"));
      bytes += child.length() + path.length();
      if (isObject) {
        step.add(set(path, child));
      } else {
        step.get(0).and(start(path, child));
      }
    }
    return step;
  }

  private Effect set(Bytes path, JsonNode node) {
    return Effect.of("JSON.SET").and(key).and(path).and(start(path, node));
  }

  /** The value's text, or an empty container's if later steps will fill it. */
  private Bytes start(Bytes path, JsonNode node) {
    long room = JsonPath.MOST_BYTES - 16L - path.length();
    if (node.length() <= Rebuild.MOST_BYTES
        || !node.kind().isContainer()
        || room < 0
        || (node.kind() == JsonKind.OBJECT
            && !node.forEach((index, name, child) -> 2L * name.length() <= room))) {
      return JsonPrinter.text(node, Meter.NONE);
    }
    open.addFirst(new Open(node, path));
    return Bytes.of(node.kind() == JsonKind.OBJECT ? "{}" : "[]");
  }

  private static Bytes member(Bytes name) {
    return Bytes.of("[\"" + name.toString().replace("\\", "\\\\").replace("\"", "\\\"") + "\"]");
  }
}
