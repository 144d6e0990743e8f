package dev.vesper.cluster.map;

import io.vertx.core.json.JsonObject;
import java.util.BitSet;

/** One attempt to move some slots from the node that owns them. */
public record Transfer(String id, String source, BitSet slots) {
  public JsonObject toJson() {
    return JsonObject.of("id", id, "source", source, "slots", Slots.format(slots));
  }

  public static Transfer fromJson(JsonObject json) {
    return new Transfer(
        json.getString("id"), json.getString("source"), Slots.parse(json.getString("slots")));
  }
}
