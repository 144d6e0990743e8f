package dev.vesper.rdb;

import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The stored forms of a set of types, by type, by code and by module. It never changes. */
public final class ValueFormats {
  private final Map<ValueType, ValueFormat<?>> byType;
  private final @Nullable ValueFormat<?>[] byCode = new ValueFormat<?>[Format.SLOT_INFO];
  private final Map<String, ModuleFormat<?>> byModule = new HashMap<>();

  /** Refuses two claims to one code or module. */
  public ValueFormats(Map<ValueType, ValueFormat<?>> formats) {
    byType = new HashMap<>(formats);
    for (ValueFormat<?> format : formats.values()) {
      if (format instanceof ModuleFormat<?> module && byModule.put(module.name(), module) != null) {
        throw new IllegalArgumentException("Two types claim the module " + module.name());
      }
      for (int code : format.codes()) {
        if (code >= byCode.length || isModule(code) || byCode[code] != null) {
          throw new IllegalArgumentException("The RDB code " + code + " is taken");
        }
        byCode[code] = format;
      }
    }
  }

  /** The format of this value, and of others of its type only. */
  @SuppressWarnings("unchecked") // A format is filed under the type of its values.
  public ValueFormat<Value> of(Value value) {
    ValueFormat<?> format = byType.get(value.type());
    if (format == null) {
      throw new IllegalArgumentException("The type " + value.type() + " is not registered");
    }
    return (ValueFormat<Value>) format;
  }

  static boolean isModule(int code) {
    return code == Format.MODULE || code == Format.MODULE_UNFRAMED;
  }

  /** Null if no type has this code in this version. */
  @Nullable ValueFormat<?> withCode(int code, int version) {
    ValueFormat<?> format = code < byCode.length ? byCode[code] : null;
    return format != null && format.reads(code, version) ? format : null;
  }

  /** Null unless a module claims this name and version. */
  @Nullable AuxFormat ofAux(long id) {
    return byModule.values().stream()
        .map(ModuleFormat::auxiliary)
        .filter(aux -> aux != null && ModuleData.id(aux.name(), aux.version()) == id)
        .findAny()
        .orElse(null);
  }

  /** Null for a module that no type claims, or for the form that Redis has given up. */
  @Nullable ModuleFormat<?> ofModule(int code, long id) {
    return code == Format.MODULE ? byModule.get(ModuleData.name(id)) : null;
  }
}
