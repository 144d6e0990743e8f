package dev.vesper.rdb;

import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Value;
import java.io.IOException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The form of a type that Redis has as a module: an id, tagged items, and an end mark. */
public abstract class ModuleFormat<V extends Value> implements ValueFormat<V> {
  private final String name;
  private final long id;

  /**
   * Claims a module type.
   *
   * @param name its nine characters, such as "ReJSON-RL"
   * @param encodingVersion the version of the layout that is written, below 1024
   */
  protected ModuleFormat(String name, int encodingVersion) {
    this.name = name;
    this.id = ModuleData.id(name, encodingVersion);
  }

  /** Whether it knows this version of the layout. A value in any other is refused. */
  protected boolean readsEncoding(int encodingVersion) {
    return encodingVersion == ModuleData.encodingVersion(id);
  }

  /** Reads the items, all of them. If that fails, it releases what it has made. */
  protected abstract V readItems(ModuleInput in, int encodingVersion, EncodingLimits limits)
      throws IOException, MalformedValueException;

  protected abstract void writeItems(V value, ModuleOutput out) throws IOException;

  /** The form of what the same module keeps beside its keys, if anything. */
  protected @Nullable AuxFormat auxiliary() {
    return null;
  }

  final String name() {
    return name;
  }

  /** None of its own: all modules share one code, and are told apart by their ids. */
  @Override
  public final Set<Integer> codes() {
    return Set.of();
  }

  @Override
  public final V read(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException {
    return readAfterId(in.readNumber(), in, limits);
  }

  final V readAfterId(long storedId, RdbInput in, EncodingLimits limits) throws IOException {
    int encodingVersion = ModuleData.encodingVersion(storedId);
    if (!readsEncoding(encodingVersion)) {
      throw in.fault(
          "version "
              + encodingVersion
              + " of the type "
              + name
              + ", as its module writes it, is not supported");
    }
    V value;
    try {
      value = readItems(new ModuleInput(in), encodingVersion, limits);
    } catch (MalformedValueException e) {
      throw in.fault(String.valueOf(e.getMessage()));
    }
    try {
      in.check(in.readByte() == ModuleData.END, "a module's value has more items than it should");
      return value;
    } catch (IOException | RuntimeException | Error e) {
      value.release();
      throw e;
    }
  }

  @Override
  public final int code(V value, int version) {
    return Format.MODULE;
  }

  @Override
  public final void write(int code, V value, RdbOutput out) throws IOException {
    out.writeNumber(id);
    writeItems(value, new ModuleOutput(out));
    out.writeByte(ModuleData.END);
  }
}
