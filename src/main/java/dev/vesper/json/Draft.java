package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.path.Match;
import dev.vesper.json.tree.JsonException;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.keyspace.KeyEvent;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The edits of one command to one document, which take effect only at {@link #commit}. */
final class Draft {
  /** The most that a client may make of a document's packed form. Its text is under 1 GB. */
  private static final long MOST_BYTES = 128 << 20;

  /** About what an edit copies in each container on its way, and what that costs in steps. */
  private static final int COPIED_BYTES = 4096;

  private static final int COPY_STEPS = 2;

  private final JsonCall json;
  private final Bytes key;
  private final @Nullable JsonDocument document;
  private @Nullable JsonNode root;
  private long displaced;
  private boolean isChanged;

  Draft(JsonCall json, Bytes key) {
    this.json = json;
    this.key = key;
    this.document = JsonCall.document(json.call.db().write(key));
    if (document != null) {
      root = document.root();
      json.effort.allow(root);
    }
  }

  /** Whether the key was there before the command. */
  boolean exists() {
    return document != null;
  }

  /** Matches in the document as it was before the command. */
  List<Match> find(JsonPath path) {
    return path.find(Objects.requireNonNull(document).root(), json.effort);
  }

  /** What is now where a match was found, which earlier edits may have changed or removed. */
  @Nullable JsonNode current(Match match) {
    if (!isChanged) {
      return match.node();
    }
    JsonNode node = Objects.requireNonNull(root);
    for (Match step : match.steps()) {
      int position = position(node, step);
      if (position < 0) {
        return null;
      }
      node = node.child(position);
    }
    return node;
  }

  private static int position(JsonNode parent, Match step) {
    Bytes name = step.key();
    if (name != null) {
      return parent.kind() == JsonKind.OBJECT ? parent.indexOf(name) : -1;
    }
    return parent.kind() == JsonKind.ARRAY && step.index() < parent.size() ? step.index() : -1;
  }

  static void checkDepth(int depth) {
    if (depth > JsonNode.MOST_DEPTH) {
      throw new JsonException(
          "the document would be nested more than " + JsonNode.MOST_DEPTH + " deep");
    }
  }

  void setRoot(JsonNode value) {
    displaced += root == null ? 0 : root.weight();
    adopt(value);
  }

  /** Puts an edited form of the {@link #current} value in its place. */
  void update(Match match, JsonNode edited) {
    json.effort.spend((long) COPY_STEPS * match.depth());
    JsonNode before = Objects.requireNonNull(root);
    JsonNode after = rewrite(before, match.steps(), 0, edited);
    long growth = after.weight() - before.weight();
    json.meter.require(Math.max(0, growth));
    displaced += COPIED_BYTES * (match.depth() + 1L) + Math.max(0, -growth);
    adopt(after);
  }

  /** Takes note that a value is no longer part of the document. */
  void displace(JsonNode old) {
    displaced += old.weight();
  }

  private static JsonNode rewrite(JsonNode node, Match[] steps, int depth, JsonNode edited) {
    if (depth == steps.length) {
      return edited;
    }
    int position = position(node, steps[depth]);
    return node.with(position, rewrite(node.child(position), steps, depth + 1, edited));
  }

  /** Removes a match other than the root, and tells whether it was still there. */
  boolean remove(Match match) {
    Match above = Objects.requireNonNull(match.parent());
    JsonNode parent = current(above);
    int position = parent == null ? -1 : position(parent, match);
    if (parent == null || position < 0) {
      return false;
    }
    update(above, parent.without(position));
    return true;
  }

  private void adopt(JsonNode after) {
    if (after.length() > MOST_BYTES
        && (root == null || after.length() > root.length())
        && !json.call.session().isInternal()) {
      throw new JsonException("the document would be larger than " + MOST_BYTES + " bytes");
    }
    root = after;
    isChanged = true;
  }

  /** Stores the result, if anything was edited. The event has the command's name. */
  void commit() {
    commit(json.call.command().name());
  }

  void commit(String event) {
    if (isChanged && root != null) {
      JsonDocument edited = document == null ? new JsonDocument(root) : document;
      edited.replace(root, displaced);
      json.call.db().changed(key, edited, KeyEvent.of(JsonDocument.TYPE, event));
    }
  }
}
