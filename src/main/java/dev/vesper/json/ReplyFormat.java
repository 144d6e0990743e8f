package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.resp.wire.RespWriter;
import java.util.Locale;
import java.util.function.Consumer;

/** How FORMAT asks for values in RESP3. */
enum ReplyFormat {
  /** All in one text. */
  STRING,
  /** A text for each value. */
  STRINGS,
  /** Scalars as RESP's own, and each container as text. */
  EXPAND1,
  /** All as RESP's own. */
  EXPAND;

  static ReplyFormat of(JsonCall json, Bytes word) {
    if (!json.reply.isResp3()) {
      throw JsonCall.fault("ERR FORMAT argument is not supported on RESP2");
    }
    for (ReplyFormat format : values()) {
      if (word.is(format.name().toLowerCase(Locale.ROOT))) {
        return format;
      }
    }
    throw JsonCall.fault("ERR wrong reply format");
  }

  boolean expands() {
    return this == EXPAND || this == EXPAND1;
  }

  void write(JsonCall json, JsonNode node) {
    RespWriter reply = json.reply;
    JsonKind kind = node.kind();
    if (!expands() || (this == EXPAND1 && (kind.isContainer() || kind == JsonKind.STRING))) {
      json.replyText(node);
    } else if (kind == JsonKind.BOOLEAN) {
      reply.bool(node.isTrue());
    } else if (!kind.isContainer()) {
      scalar(reply, node);
    } else {
      if (kind == JsonKind.OBJECT) {
        reply.map(node.size());
      } else {
        reply.array(node.size());
      }
      children(reply, node, child -> write(json, child));
    }
  }

  /** The form of JSON.RESP. */
  static void resp(RespWriter reply, JsonNode node) {
    JsonKind kind = node.kind();
    if (kind == JsonKind.BOOLEAN) {
      reply.status(Boolean.toString(node.isTrue()));
    } else if (!kind.isContainer()) {
      scalar(reply, node);
    } else {
      reply.array(1 + (kind == JsonKind.OBJECT ? 2L : 1L) * node.size());
      reply.status(kind == JsonKind.OBJECT ? "{" : "[");
      children(reply, node, child -> resp(reply, child));
    }
  }

  private static void children(RespWriter reply, JsonNode node, Consumer<JsonNode> writer) {
    node.forEach(
        (index, key, child) -> {
          if (node.kind() == JsonKind.OBJECT) {
            reply.bulk(key);
          }
          writer.accept(child);
          return true;
        });
  }

  /** A null, a number or a string. */
  static void scalar(RespWriter reply, JsonNode node) {
    if (node.isLong()) {
      reply.integer(node.longValue());
    } else if (node.kind().isNumeric()) {
      reply.decimal(node.doubleValue());
    } else {
      reply.bulkOrNull(node.kind() == JsonKind.STRING ? node.text() : null);
    }
  }
}
