package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.common.Allowance;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.path.Match;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.JsonPrinter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The commands that return values. */
final class GetCommands {
  private GetCommands() {}

  static void get(JsonCall json) {
    Call call = json.call;
    Bytes indent = Bytes.EMPTY;
    Bytes newline = Bytes.EMPTY;
    Bytes space = Bytes.EMPTY;
    ReplyFormat format = ReplyFormat.STRING;
    List<Bytes> texts = new ArrayList<>(2);
    for (int i = 2; i < call.size(); i++) {
      Bytes word = call.arg(i);
      if (word.is("indent")) {
        indent = json.arg(++i);
      } else if (word.is("newline")) {
        newline = json.arg(++i);
      } else if (word.is("space")) {
        space = json.arg(++i);
      } else if (word.is("format")) {
        format = ReplyFormat.of(json, json.arg(++i));
        if (format == ReplyFormat.STRINGS) {
          throw JsonCall.fault("ERR wrong reply format");
        }
      } else if (!word.is("noescape")) {
        texts.add(word);
      }
    }
    JsonNode root = json.read(call.key());
    if (root == null) {
      json.reply.nullBulk();
      return;
    }
    if (texts.isEmpty()) {
      texts.add(JsonPath.LEGACY_ROOT.text());
    }
    if (format.expands()) {
      expand(json, root, texts, format);
      return;
    }
    JsonPrinter out = new JsonPrinter(new JsonPrinter.Style(indent, newline, space), json.meter);
    if (texts.size() > 1) {
      printEach(json, root, texts, out);
    } else {
      JsonPath path = JsonPath.compile(texts.get(0));
      if (!print(json, root, path, path.isLegacy(), out)) {
        throw JsonCall.noPath(path);
      }
    }
    json.reply.bulk(out.text());
  }

  private static void expand(JsonCall json, JsonNode root, List<Bytes> texts, ReplyFormat format) {
    json.reply.array(texts.size());
    for (Bytes text : texts) {
      List<Match> matches = JsonPath.compile(text).find(root, json.effort);
      json.reply.array(matches.size());
      matches.forEach(match -> format.write(json, match.node()));
    }
  }

  /** An object with a member for each path. They are legacy paths only if all of them are. */
  private static void printEach(JsonCall json, JsonNode root, List<Bytes> texts, JsonPrinter out) {
    boolean isLegacy = texts.stream().allMatch(JsonPath::isLegacy);
    Allowance.reserveItems(json.call, texts.size());
    Set<Bytes> seen = new HashSet<>();
    out.begin('{');
    for (Bytes text : texts) {
      if (seen.add(text) && !print(json, root, JsonPath.compile(text), isLegacy, out.key(text))) {
        throw JsonCall.noPath(text.toUtf8());
      }
    }
    out.end('}');
  }

  /** The first match, and false if there is none; or else an array of all. */
  private static boolean print(
      JsonCall json, JsonNode root, JsonPath path, boolean onlyFirst, JsonPrinter out) {
    if (onlyFirst) {
      JsonNode node = path.first(root, json.effort);
      if (node != null) {
        out.value(node);
      }
      return node != null;
    }
    out.begin('[');
    path.select(root, json.effort, node -> out.item().value(node));
    out.end(']');
    return true;
  }

  static void getMany(JsonCall json) {
    int last = json.call.size() - 1;
    JsonPath path = json.path(last);
    json.reply.array(last - 1);
    for (Bytes key : json.call.args(1, last)) {
      Bytes text = null;
      if (json.call.db().read(key) instanceof JsonDocument document) {
        json.effort.allow(document.root());
        JsonPrinter out = new JsonPrinter(JsonPrinter.Style.COMPACT, json.meter);
        text = print(json, document.root(), path, path.isLegacy(), out) ? out.text() : null;
      }
      json.reply.bulkOrNull(text);
      json.meter.release(text == null ? 0 : text.length());
    }
  }

  static void resp(JsonCall json) {
    JsonPath path = json.path(2);
    JsonNode root = json.read(json.call.key());
    if (root == null) {
      json.reply.nullBulk();
    } else if (path.isLegacy()) {
      ReplyFormat.resp(json.reply, FactCommands.first(json, root, path));
    } else {
      FactCommands.each(json, root, path, node -> ReplyFormat.resp(json.reply, node));
    }
  }
}
