package dev.vesper.json.path;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.tree.JsonException;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.JsonText;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A compiled path. It never changes, and may run over any number of documents. */
public final class JsonPath {
  /** The longest path. */
  public static final int MOST_BYTES = 64 << 10;

  /** The most values that a path may match. */
  public static final int MOST_MATCHES = 1 << 22;

  /** What a command means when it is given no path. */
  public static final JsonPath LEGACY_ROOT = compile(Bytes.of("."));

  private static final int MATCH_BYTES = 128;

  private final Bytes text;
  private final boolean isLegacy;
  private final List<Selector> selectors;

  private JsonPath(Bytes text, boolean isLegacy, List<Selector> selectors) {
    this.text = text;
    this.isLegacy = isLegacy;
    this.selectors = selectors;
  }

  /**
   * The path, or a {@link JsonException}. It points into the text, so one that is kept is compiled
   * from a copy.
   */
  public static JsonPath compile(Bytes text) {
    if (text.length() > MOST_BYTES) {
      throw new JsonException("the path is longer than " + MOST_BYTES + " bytes");
    }
    int all = 0;
    for (int i = 0; i < text.length(); i++) {
      all |= text.at(i);
    }
    if (all > 0x7f && !JsonText.isUtf8(text)) {
      throw new JsonException("invalid path: it is not UTF-8");
    }
    boolean isLegacy = isLegacy(text);
    return new JsonPath(text, isLegacy, new PathParser(text).parse(isLegacy));
  }

  public static boolean isLegacy(Bytes text) {
    return text.isEmpty()
        || text.at(0) != '$'
        || (text.length() > 1 && text.at(1) != '.' && text.at(1) != '[');
  }

  /** Whether a command answers with one value or an error, rather than with all matches. */
  public boolean isLegacy() {
    return isLegacy;
  }

  /** As it was given. */
  public Bytes text() {
    return text;
  }

  /** With the dollar sign that a legacy path lacks. */
  @Override
  public String toString() {
    String given = text.toUtf8();
    return !isLegacy ? given : isRoot() ? "$" : (given.startsWith(".") ? "$" : "$.") + given;
  }

  public boolean isRoot() {
    return selectors.isEmpty();
  }

  /** Whether each segment is one name or one index, so that there is at most one match. */
  public boolean isStatic() {
    for (Selector selector : selectors) {
      if (!(selector instanceof Selector.Names names && names.names().size() == 1)
          && !(selector instanceof Selector.Indexes indexes && indexes.indexes().size() == 1)) {
        return false;
      }
    }
    return true;
  }

  /** The name with which a static path ends, or null for an index. */
  public @Nullable Bytes lastName() {
    return selectors.get(selectors.size() - 1) instanceof Selector.Names names
        ? names.names().get(0)
        : null;
  }

  /** Without its last segment. */
  public JsonPath parent() {
    return new JsonPath(text, isLegacy, selectors.subList(0, selectors.size() - 1));
  }

  /** All matches in order, with the way to each. */
  public List<Match> find(JsonNode root, Effort effort) {
    List<Match> matches = new ArrayList<>(2);
    new Evaluation(root, effort)
        .run(
            selectors,
            root,
            match -> {
              if (matches.size() == MOST_MATCHES) {
                throw new JsonException("the path matches more than " + MOST_MATCHES + " values");
              }
              effort.meter().require(MATCH_BYTES + 32L * match.depth());
              matches.add(match);
            });
    return matches;
  }

  /** Gives each matching value to the sink, in order, and keeps none. */
  public void select(JsonNode root, Effort effort, Consumer<JsonNode> sink) {
    if (isStatic()) {
      JsonNode only = follow(root);
      if (only != null) {
        sink.accept(only);
      }
    } else {
      new Evaluation(root, effort).run(selectors, root, match -> sink.accept(match.node()));
    }
  }

  /** The first matching value. */
  public @Nullable JsonNode first(JsonNode root, Effort effort) {
    if (isStatic()) {
      return follow(root);
    }
    List<Match> matches = find(root, effort);
    return matches.isEmpty() ? null : matches.get(0).node();
  }

  private @Nullable JsonNode follow(JsonNode root) {
    JsonNode node = root;
    for (int i = 0; node != null && i < selectors.size(); i++) {
      if (selectors.get(i) instanceof Selector.Names names) {
        node = node.member(names.names().get(0));
      } else {
        int size = node.kind() == JsonKind.ARRAY ? node.size() : 0;
        int position =
            Selector.position(((Selector.Indexes) selectors.get(i)).indexes().get(0), size);
        node = position < size ? node.child(position) : null;
      }
    }
    return node;
  }
}
