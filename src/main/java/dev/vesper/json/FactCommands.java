package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.path.Effort;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.path.Match;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.resp.wire.RespWriter;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The commands that tell a fact about each match. */
final class FactCommands {
  private FactCommands() {}

  static JsonNode first(JsonCall json, JsonNode root, JsonPath path) {
    JsonNode node = path.first(root, json.effort);
    if (node == null) {
      throw JsonCall.noPath(path);
    }
    return node;
  }

  static void each(JsonCall json, JsonNode root, JsonPath path, Consumer<JsonNode> writer) {
    List<Match> matches = path.find(root, json.effort);
    json.reply.array(matches.size());
    matches.forEach(match -> writer.accept(match.node()));
  }

  /** An array with a null for each match of another kind. */
  private static void each(
      JsonCall json,
      @Nullable JsonNode root,
      JsonPath path,
      JsonKind kind,
      Consumer<JsonNode> writer) {
    if (root == null) {
      throw JsonCall.noKey();
    }
    each(
        json,
        root,
        path,
        node -> {
          if (node.kind() == kind) {
            writer.accept(node);
          } else {
            json.reply.nullBulk();
          }
        });
  }

  private static JsonNode expect(JsonKind kind, JsonNode node) {
    if (node.kind() != kind) {
      throw JsonCall.wrongKind(kind, node.kind().label());
    }
    return node;
  }

  static void type(JsonCall json) {
    JsonPath path = json.path(2);
    JsonNode root = json.read(json.call.key());
    if (json.reply.isResp3()) {
      json.reply.array(1);
    }
    if (root != null && !path.isLegacy()) {
      each(json, root, path, node -> json.reply.bulk(node.kind().label()));
      return;
    }
    JsonNode node = root == null ? null : path.first(root, json.effort);
    json.reply.bulkOrNull(node == null ? null : Bytes.of(node.kind().label()));
  }

  static void stringLength(JsonCall json) {
    JsonPath path = json.path(2);
    JsonNode root = json.read(json.call.key());
    if (!path.isLegacy()) {
      each(json, root, path, JsonKind.STRING, node -> json.reply.integer(node.text().length()));
    } else if (root == null) {
      json.reply.nullBulk();
    } else {
      json.reply.integer(expect(JsonKind.STRING, first(json, root, path)).text().length());
    }
  }

  static void arrayLength(JsonCall json) {
    JsonPath path = json.path(2);
    JsonNode root = json.read(json.call.key());
    if (!path.isLegacy()) {
      each(json, root, path, JsonKind.ARRAY, node -> json.reply.integer(node.size()));
    } else if (root == null) {
      json.reply.nullBulk();
    } else {
      JsonNode node = path.first(root, json.effort);
      if (node == null) {
        throw JsonCall.noPath(path.text().toUtf8());
      } else if (node.kind() != JsonKind.ARRAY) {
        throw JsonCall.noPath(path.text().toUtf8(), ArrayCommands.NOT_AN_ARRAY);
      }
      json.reply.integer(node.size());
    }
  }

  static void objectLength(JsonCall json) {
    JsonPath path = json.path(2);
    JsonNode root = json.read(json.call.key());
    if (path.isLegacy()) {
      JsonNode node = root == null ? null : path.first(root, json.effort);
      json.replyCount(node == null ? null : Long.valueOf(expect(JsonKind.OBJECT, node).size()));
    } else if (root == null) {
      throw JsonCall.noPath(path, "not an object");
    } else {
      each(json, root, path, JsonKind.OBJECT, node -> json.reply.integer(node.size()));
    }
  }

  static void objectKeys(JsonCall json) {
    JsonPath path = json.path(2);
    JsonNode root = json.read(json.call.key());
    if (!path.isLegacy()) {
      each(json, root, path, JsonKind.OBJECT, node -> keys(json.reply, node));
      return;
    }
    JsonNode node = root == null ? null : path.first(root, json.effort);
    if (node == null) {
      json.reply.nullBulk();
    } else if (node.kind() != JsonKind.OBJECT) {
      throw JsonCall.noPath(path, "not an object");
    } else {
      keys(json.reply, node);
    }
  }

  private static void keys(RespWriter reply, JsonNode object) {
    reply.array(object.size());
    object.forEach(
        (index, key, child) -> {
          reply.bulk(key);
          return true;
        });
  }

  static void arrayIndex(JsonCall json) {
    int size = json.call.size();
    JsonPath path = json.path(2);
    JsonNode wanted = json.value(3);
    long start = size > 4 ? json.integer(4) : 0;
    long stop = size > 5 ? json.integer(5) : 0;
    if (size > 6) {
      throw json.arity();
    }
    JsonNode root = json.read(json.call.key());
    Consumer<JsonNode> search =
        array -> json.reply.integer(indexOf(array, wanted, start, stop, json.effort));
    if (root == null) {
      throw JsonCall.noPath(path.text().toUtf8());
    } else if (path.isLegacy()) {
      search.accept(expect(JsonKind.ARRAY, first(json, root, path)));
    } else {
      each(json, root, path, JsonKind.ARRAY, search);
    }
  }

  private static int indexOf(
      JsonNode array, JsonNode wanted, long start, long stop, Effort effort) {
    int size = array.size();
    int from = ArrayCommands.clamp(start, size);
    int to = (int) (stop == 0 ? size : stop < 0 ? Math.max(0, size + stop) : Math.min(stop, size));
    int[] found = {-1};
    if (from < to) {
      array
          .slice(from, to)
          .forEach(
              (index, key, item) -> {
                effort.spend(1 + item.stepsToCompare(wanted));
                found[0] = item.sameAs(wanted) ? from + index : -1;
                return found[0] < 0;
              });
    }
    return found[0];
  }

  static void debug(JsonCall json) {
    if (json.arg(1).is("help")) {
      json.reply.array(2);
      json.reply.bulk("MEMORY <key> [path] - reports memory usage");
      json.reply.bulk("HELP                - this message");
      return;
    } else if (!json.arg(1).is("memory")) {
      throw JsonCall.fault("ERR unknown subcommand - try `JSON.DEBUG HELP`");
    }
    JsonPath path = json.path(3);
    JsonNode root = json.read(json.arg(2));
    if (path.isLegacy()) {
      json.reply.integer(root == null ? 0 : memory(first(json, root, path)));
    } else if (root == null) {
      json.reply.array(0);
    } else {
      each(json, root, path, node -> json.reply.integer(memory(node)));
    }
  }

  private static long memory(JsonNode node) {
    return node.isSmall() ? node.length() : node.weight();
  }
}
