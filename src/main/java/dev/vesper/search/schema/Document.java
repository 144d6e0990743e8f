package dev.vesper.search.schema;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.json.JsonDocument;
import dev.vesper.json.path.Effort;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.tree.JsonException;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.JsonPrinter;
import dev.vesper.memory.Meter;
import dev.vesper.search.expr.Values;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A hash or a JSON value at one moment. It may be a view of the keyspace, so it is not kept. */
public final class Document {
  private static final int MATCH_BYTES = 64;

  private final @Nullable HashValue hash;
  private final @Nullable JsonNode root;
  private final long now;

  private Document(@Nullable HashValue hash, @Nullable JsonNode root, long now) {
    this.hash = hash;
    this.root = root;
    this.now = now;
  }

  /** Null unless the value has the wanted type. Fields that expire by that time are left out. */
  public static @Nullable Document of(@Nullable Value value, boolean json, long now) {
    if (json) {
      return value instanceof JsonDocument document
          ? new Document(null, document.root(), now)
          : null;
    }
    return value instanceof HashValue hash ? new Document(hash, null, now) : null;
  }

  /** A hash's field as {@link Bytes}, or each {@link JsonNode} that a path matches. */
  public List<Object> find(Source source, LongConsumer memory) {
    return find(source, Integer.MAX_VALUE, memory);
  }

  private List<Object> find(Source source, int most, LongConsumer memory) {
    JsonPath path = source.path();
    if (hash != null) {
      HashField field = hash.field(source.bytes());
      return field == null || field.expireAt() <= now ? List.of() : List.of(field.value());
    } else if (path == null || root == null) {
      return List.of();
    }
    List<Object> found = new ArrayList<>(1);
    Effort effort = new Effort(Meter.NONE);
    effort.allow(root);
    try {
      path.select(
          root,
          effort,
          node -> {
            if (found.size() < most) {
              // A path may match each node many times.
              memory.accept(found.isEmpty() ? 0 : MATCH_BYTES);
              found.add(node);
            }
          });
    } catch (JsonException e) {
      throw CommandException.of(String.valueOf(e.getMessage()));
    }
    return found;
  }

  /** The first value as one of {@link Values}, or null. From dialect 3, JSON gives all matches. */
  public @Nullable Object load(Source source, int dialect, LongConsumer memory) {
    List<Object> found = find(source, dialect >= 3 ? Integer.MAX_VALUE : 1, memory);
    if (found.isEmpty()) {
      return null;
    } else if (found.get(0) instanceof Bytes bytes) {
      memory.accept(bytes.length());
      return bytes.toString();
    } else if (dialect >= 3) {
      StringJoiner all = new StringJoiner(",", "[", "]");
      found.forEach(each -> all.add(print((JsonNode) each, memory)));
      return all.toString();
    }
    JsonNode node = (JsonNode) found.get(0);
    return switch (node.kind()) {
      case NULL -> Values.NULL;
      case BOOLEAN -> Values.of(node.isTrue());
      case INTEGER ->
          Math.abs(node.doubleValue()) < 0x1p53 ? (Object) node.doubleValue() : print(node, memory);
      case NUMBER -> node.doubleValue();
      case STRING -> {
        memory.accept(node.text().length());
        yield node.text().toString();
      }
      case ARRAY, OBJECT -> print(node, memory);
    };
  }

  /** As {@link #load}, for a caller that keeps nothing. Room is asked for the whole copy so far. */
  public @Nullable Object first(Source source, LongConsumer room) {
    long[] copied = {0};
    return load(source, 2, bytes -> room.accept(copied[0] += bytes));
  }

  /** Every field of a hash, or a JSON value as the one field {@code $}. */
  public void loadAll(int dialect, LongConsumer memory, BiConsumer<String, Object> sink) {
    if (hash != null) {
      for (HashField field : hash) {
        if (field.expireAt() > now) {
          memory.accept(96L + field.name().length() + field.value().length());
          sink.accept(field.name().toString(), field.value().toString());
        }
      }
    } else if (root != null) {
      sink.accept("$", dialect >= 3 ? "[" + print(root, memory) + "]" : print(root, memory));
    }
  }

  /** When the next of its fields expires. */
  public long nextExpiry() {
    long next = hash == null ? Value.NEVER : hash.nextElementExpiry();
    if (hash != null && next <= now) {
      next = Value.NEVER;
      for (HashField field : hash) {
        next = field.expireAt() > now ? Math.min(next, field.expireAt()) : next;
      }
    }
    return next;
  }

  private static String print(JsonNode node, LongConsumer memory) {
    StringBuilder text = new StringBuilder();
    JsonPrinter.stream(
        node,
        piece -> {
          memory.accept(piece.length());
          text.append(piece);
        });
    return text.toString();
  }
}
