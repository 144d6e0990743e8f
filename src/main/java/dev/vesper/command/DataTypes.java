package dev.vesper.command;

import dev.vesper.config.settings.KeyspaceEvents;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The types that a server or a tool knows, in the order in which it lists them. It never changes.
 */
public final class DataTypes {
  private final Map<ValueType, DataType<?>> byType = new LinkedHashMap<>();
  private final ValueFormats formats;

  /** Refuses two types with one name, RDB code or module. */
  public DataTypes(List<? extends DataType<?>> types) {
    Map<ValueType, ValueFormat<?>> stored = new LinkedHashMap<>();
    for (DataType<?> each : types) {
      ValueType type = each.type();
      if (named(type.label()) != null) {
        throw new IllegalArgumentException("Two types are named " + type);
      } else if (!KeyspaceEvents.isClass(type.eventClass())) {
        throw new IllegalArgumentException("The type " + type + " has an unknown class of events");
      }
      byType.put(type, each);
      stored.put(type, each.format());
    }
    formats = new ValueFormats(stored);
  }

  /** These types, and then those. */
  public DataTypes with(List<? extends DataType<?>> more) {
    List<DataType<?>> all = new ArrayList<>(byType.values());
    all.addAll(more);
    return new DataTypes(all);
  }

  public List<DataType<?>> all() {
    return List.copyOf(byType.values());
  }

  /** The part that a keyspace needs. */
  public List<ValueType> valueTypes() {
    return List.copyOf(byType.keySet());
  }

  /** The part that readers and writers of RDB data need. */
  public ValueFormats formats() {
    return formats;
  }

  /** The type that TYPE calls so, in any letter case. */
  public @Nullable ValueType named(String label) {
    for (ValueType type : byType.keySet()) {
      if (type.label().equalsIgnoreCase(label)) {
        return type;
      }
    }
    return null;
  }

  /** The declaration for this value, and for others of its type only. */
  @SuppressWarnings("unchecked") // A declaration is filed under the type of its values.
  public DataType<Value> of(Value value) {
    DataType<?> declared = byType.get(value.type());
    if (declared == null) {
      throw new IllegalArgumentException("The type " + value.type() + " is not registered");
    }
    return (DataType<Value>) declared;
  }
}
