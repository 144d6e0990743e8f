package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.command.common.Allowance;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.path.Match;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.Precision;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The commands that put whole values into documents. */
final class SetCommands {
  private SetCommands() {}

  /**
   * Where a value goes.
   *
   * @param name the member to add to each match, or null to replace the matches themselves
   */
  private record Places(List<Match> matches, @Nullable Bytes name) {
    static final Places NONE = new Places(List.of(), null);

    static Places of(Draft draft, JsonPath path, boolean mayReplace, boolean mayAdd) {
      if (!draft.exists()) {
        throw JsonCall.fault("ERR new objects must be created at the root");
      }
      List<Match> found = draft.find(path);
      if (mayReplace && !found.isEmpty()) {
        return new Places(found, null);
      } else if (!mayAdd) {
        return NONE;
      } else if (!path.isStatic()) {
        throw JsonCall.fault("Err wrong static path");
      } else if (!found.isEmpty()) {
        return NONE;
      }
      Bytes name = path.lastName();
      if (name == null) {
        throw JsonCall.fault("ERR array index out of range");
      }
      return new Places(draft.find(path.parent()), name);
    }

    /** Writes the value, or merges it into what is there. False if there was nowhere to put it. */
    boolean fill(Draft draft, JsonNode value, @Nullable UnaryOperator<JsonNode> merge) {
      int depth = value.depth() + (name == null ? 0 : 1);
      boolean filled = false;
      for (Match match : matches) {
        JsonNode old = draft.current(match);
        if (old == null || (name != null && old.kind() != JsonKind.OBJECT)) {
          continue;
        }
        Draft.checkDepth(match.depth() + depth);
        if (name != null) {
          draft.update(match, old.put(name, value));
        } else if (merge != null) {
          draft.update(match, merge.apply(old));
        } else {
          draft.displace(old);
          draft.update(match, value);
        }
        filled = true;
      }
      return filled;
    }
  }

  static void set(JsonCall json) {
    boolean mayReplace = true;
    boolean mayAdd = true;
    Precision precision = null;
    for (int i = 4; i < json.call.size(); i++) {
      Bytes word = json.arg(i);
      if ((word.is("nx") || word.is("xx")) && mayReplace && mayAdd) {
        mayAdd = word.is("nx");
        mayReplace = !mayAdd;
      } else if (word.is("format")) {
        checkFormat(json.arg(++i));
      } else if (word.is("fpha")) {
        precision = precision(json.arg(++i));
      } else {
        throw CommandException.syntax();
      }
    }
    Draft draft = new Draft(json, json.call.key());
    JsonNode value = precision == null ? json.value(3) : precision.apply(json.value(3), json.meter);
    JsonPath path = json.path(2);
    boolean done;
    if (path.isRoot()) {
      done = draft.exists() ? mayReplace : mayAdd;
      if (done) {
        draft.setRoot(value);
      }
    } else {
      done =
          (draft.exists() || mayAdd)
              && Places.of(draft, path, mayReplace, mayAdd).fill(draft, value, null);
    }
    finish(json, draft, done);
  }

  private static void finish(JsonCall json, Draft draft, boolean done) {
    if (done) {
      json.reply.ok();
    } else {
      json.reply.nullBulk();
    }
    draft.commit();
  }

  private static void checkFormat(Bytes word) {
    if (word.is("bson")) {
      throw CommandException.error("FORMAT BSON is not supported");
    } else if (!word.is("json") && !word.is("string")) {
      throw CommandException.error("wrong format");
    }
  }

  private static Precision precision(Bytes word) {
    for (Precision precision : Precision.values()) {
      if (word.is(precision.name().toLowerCase(Locale.ROOT))) {
        return precision;
      }
    }
    throw CommandException.error("invalid FPHA type");
  }

  /** As in Redis, each path is looked for in its document as it was before the command. */
  static void setMany(JsonCall json) {
    Allowance.reserveItems(json.call, json.call.size());
    Map<Bytes, Draft> drafts = new LinkedHashMap<>();
    for (int i = 1; i < json.call.size(); i += 3) {
      Draft draft = drafts.computeIfAbsent(json.arg(i), key -> new Draft(json, key));
      JsonPath path = JsonPath.compile(json.arg(i + 1));
      json.meter.require(
          json.arg(i + 1).length() + (i + 2 < json.call.size() ? json.arg(i + 2).length() : 0));
      if (path.isRoot()) {
        draft.setRoot(json.value(i + 2));
      } else {
        Places.of(draft, path, true, true).fill(draft, json.value(i + 2), null);
      }
    }
    json.reply.ok();
    drafts.values().forEach(Draft::commit);
  }

  static void merge(JsonCall json) {
    for (int i = 4; i < json.call.size(); i += 2) {
      if (!json.arg(i).is("format")) {
        throw CommandException.syntax();
      }
      checkFormat(json.arg(i + 1));
    }
    Draft draft = new Draft(json, json.call.key());
    JsonNode patch = json.value(3);
    JsonPath path = json.path(2);
    json.effort.allow(patch);
    if (path.isRoot() && !draft.exists()) {
      draft.setRoot(patch);
      finish(json, draft, true);
    } else {
      Places places = Places.of(draft, path, true, true);
      finish(json, draft, places.fill(draft, patch, old -> merged(json, draft, old, patch)));
    }
  }

  /** RFC 7396. */
  private static JsonNode merged(
      JsonCall json, Draft draft, @Nullable JsonNode old, JsonNode patch) {
    boolean isKept =
        old != null && old.kind() == JsonKind.OBJECT && patch.kind() == JsonKind.OBJECT;
    if (old != null && !isKept) {
      draft.displace(old);
    }
    if (patch.kind() != JsonKind.OBJECT) {
      return patch;
    }
    JsonNode[] result = {old != null && isKept ? old : JsonNode.empty(JsonKind.OBJECT)};
    patch.forEach(
        (index, key, value) -> {
          json.effort.spend(8);
          JsonNode object = result[0];
          if (value.kind() != JsonKind.NULL) {
            result[0] = object.put(key, merged(json, draft, object.member(key), value));
          } else if (object.indexOf(key) >= 0) {
            result[0] = object.without(object.indexOf(key));
          }
          return true;
        });
    return result[0];
  }
}
