package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.common.Allowance;
import dev.vesper.json.path.Effort;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.tree.JsonException;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.JsonPrinter;
import dev.vesper.json.tree.JsonText;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Value;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One run of a JSON command: its arguments as paths and values, its documents, and its limits. */
final class JsonCall {
  static final int LONGEST_ERROR = 1024;

  final Call call;
  final RespWriter reply;
  final Meter meter;
  final Effort effort;

  private JsonCall(Call call) {
    this.call = call;
    this.reply = call.reply();
    this.meter = new Allowance(call);
    this.effort = call.session().isInternal() ? Effort.unlimited(meter) : new Effort(meter);
  }

  static void run(Call call, Consumer<JsonCall> handler) {
    try {
      handler.accept(new JsonCall(call));
    } catch (JsonException e) {
      throw fault("ERR " + e.getMessage());
    }
  }

  /**
   * An error as it stands, since many have no code. As in Redis, a character keeps its low byte.
   */
  static CommandException fault(String line) {
    StringBuilder narrow = new StringBuilder();
    line.codePoints().limit(LONGEST_ERROR).forEach(c -> narrow.append((char) (c & 0xff)));
    return CommandException.of(narrow.toString());
  }

  static CommandException noKey() {
    return fault("ERR could not perform this operation on a key that doesn't exist");
  }

  static CommandException noPath(Object path) {
    return fault("ERR Path '" + path + "' does not exist");
  }

  /** For a legacy path that matches nothing of the kind, which is given as in "not an array". */
  static CommandException noPath(Object path, String or) {
    return fault("ERR Path '" + path + "' does not exist or " + or);
  }

  static CommandException wrongKind(JsonKind expected, String found) {
    return fault(
        "WRONGTYPE wrong type of path value - expected "
            + expected.label()
            + " but found "
            + found);
  }

  static @Nullable JsonDocument document(@Nullable Value value) {
    if (value != null && !(value instanceof JsonDocument)) {
      throw fault("Existing key has wrong Redis type");
    }
    return (JsonDocument) value;
  }

  CommandException arity() {
    return CommandException.arity(call.command());
  }

  /** Some commands are declared with fewer arguments than they need. */
  Bytes arg(int position) {
    if (position >= call.size()) {
      throw arity();
    }
    return call.arg(position);
  }

  /** The root, if the argument is not there. */
  JsonPath path(int position) {
    return position < call.size() ? JsonPath.compile(call.arg(position)) : JsonPath.LEGACY_ROOT;
  }

  JsonNode value(int position) {
    return JsonText.parse(arg(position), meter);
  }

  long integer(int position) {
    long value = Integers.parse(arg(position));
    if (!Integers.isValid(value, arg(position))) {
      throw fault("Couldn't parse as integer");
    }
    return value;
  }

  /** The root of the document at a key, for reading. */
  @Nullable JsonNode read(Bytes key) {
    JsonDocument document = document(call.db().read(key));
    if (document == null) {
      return null;
    }
    effort.allow(document.root());
    return document.root();
  }

  /** An edit of the document that the command names, which must exist. */
  Draft edit() {
    Draft draft = new Draft(this, call.key());
    if (!draft.exists()) {
      throw noKey();
    }
    return draft;
  }

  void replyText(JsonNode node) {
    Bytes text = JsonPrinter.text(node, meter);
    reply.bulk(text);
    meter.release(text.length());
  }

  void replyCount(@Nullable Long count) {
    if (count == null) {
      reply.nullBulk();
    } else {
      reply.integer(count);
    }
  }
}
