package dev.vesper.sketch;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.command.ModuleType;
import dev.vesper.command.Rebuild;
import dev.vesper.memory.Meter;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.ValueType;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the sketches' declarations share. Unless a type has chunks, only RESTORE can remake it. */
public abstract class SketchType<V extends Sketch> extends ModuleType<V> {
  protected SketchType(ValueType type, int encodingVersion) {
    super(type, encodingVersion);
  }

  @Override
  public void rebuild(V sketch, Rebuild steps) {
    steps.once(Effect.of("RESTORE").and(steps.key()).and(0).and(payload(sketch)));
  }

  /** The facts, and for the rest a payload for RESTORE. */
  @Override
  public final void export(V sketch, JsonOutput out) throws IOException {
    out.json().writeStartObject();
    for (Map.Entry<String, @Nullable Number> fact : sketch.facts().entrySet()) {
      out.json().writeFieldName(fact.getKey().toLowerCase(Locale.ROOT).replace(' ', '_'));
      out.json().writeRawValue(String.valueOf(fact.getValue()));
    }
    out.field("dump", payload(sketch));
    out.json().writeEndObject();
  }

  private Bytes payload(V sketch) {
    return DumpPayload.encode(this, sketch, RdbWriter.PORTABLE_VERSION, Meter.NONE);
  }

  /** Reads a whole number, which must lie in a range. */
  protected static long readInRange(ModuleInput in, long min, long max)
      throws IOException, MalformedValueException {
    long number = in.readInteger();
    MalformedValueException.check(
        number >= min && number <= max, "a sketch has a size that is out of range");
    return number;
  }
}
