package dev.vesper.json;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.type.Packing;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import org.jspecify.annotations.Nullable;

/** What a key of JSON holds: the current root. A small document lies in the keyspace's page. */
public final class JsonDocument implements Value {
  private static final Packing PACKING =
      (array, offset, length, capacity) -> new JsonDocument(JsonNode.view(array, offset));

  public static final ValueType TYPE = new ValueType("ReJSON-RL", 'd', PACKING);

  private JsonNode root;
  private long displaced;

  JsonDocument(JsonNode root) {
    this.root = root;
  }

  public JsonNode root() {
    return root;
  }

  /** Takes an edited root, which does not share about so many bytes of the old. */
  void replace(JsonNode edited, long unshared) {
    root = edited;
    displaced += unshared;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public String encoding() {
    return "raw";
  }

  @Override
  public boolean isVoid() {
    return false;
  }

  @Override
  public long memoryUsage() {
    return 24 + root.weight();
  }

  @Override
  public JsonDocument copy() {
    return new JsonDocument(root.isSmall() ? JsonNode.view(root.packed().toArray(), 0) : root);
  }

  @Override
  public long displaced() {
    return displaced;
  }

  @Override
  public @Nullable Packing packing() {
    return root.isSmall() ? PACKING : null;
  }

  @Override
  public Bytes packed() {
    return root.packed();
  }
}
