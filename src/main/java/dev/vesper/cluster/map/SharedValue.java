package dev.vesper.cluster.map;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A user or a setting that all nodes share. Of two, the higher rank wins, and then the later.
 *
 * @param text empty for a user that was removed
 */
public record SharedValue(int rank, long time, String text) {
  private static final Comparator<SharedValue> ORDER =
      Comparator.comparingInt(SharedValue::rank)
          .thenComparingLong(SharedValue::time)
          .thenComparing(SharedValue::text);

  public boolean overrides(@Nullable SharedValue other) {
    return other == null || ORDER.compare(other, this) < 0;
  }

  public static JsonObject toJson(Map<String, SharedValue> values) {
    JsonObject json = new JsonObject();
    values.forEach(
        (name, value) -> json.put(name, JsonArray.of(value.rank, value.time, value.text)));
    return json;
  }

  public static Map<String, SharedValue> fromJson(JsonObject json) {
    Map<String, SharedValue> values = new TreeMap<>();
    for (String name : json.fieldNames()) {
      JsonArray fields = json.getJsonArray(name);
      values.put(
          name, new SharedValue(fields.getInteger(0), fields.getLong(1), fields.getString(2)));
    }
    return values;
  }
}
