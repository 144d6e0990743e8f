package dev.vesper.sketch;

import dev.vesper.type.Value;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A value that answers approximately, in far less memory than its items would take. */
public abstract class Sketch implements Value {
  /**
   * Its sizes and counts as its INFO command names them. Each is a whole number, a double or null.
   */
  public abstract Map<String, @Nullable Number> facts();

  @Override
  public final String encoding() {
    return "raw";
  }

  @Override
  public final boolean isVoid() {
    return false;
  }
}
