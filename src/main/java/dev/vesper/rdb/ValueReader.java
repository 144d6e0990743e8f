package dev.vesper.rdb;

import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Value;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads values by their codes, each with the format that claims it. */
final class ValueReader {
  private final ValueFormats formats;
  private final RdbInput in;
  private final int version;
  private final EncodingLimits limits;

  ValueReader(ValueFormats formats, RdbInput in, int version, EncodingLimits limits) {
    this.formats = formats;
    this.in = in;
    this.version = version;
    this.limits = limits;
  }

  /** Refuses a byte that is not a type of this version, before what follows it is misread. */
  void checkType(int code) throws RdbException {
    if (!ValueFormats.isModule(code)) {
      format(code);
    }
  }

  private ValueFormat<?> format(int code) throws RdbException {
    ValueFormat<?> format = formats.withCode(code, version);
    if (format == null) {
      throw in.fault(Format.unsupported(code, version));
    }
    return format;
  }

  /** The value, which may be void. A string points into the input. */
  Value read(int code) throws IOException {
    if (ValueFormats.isModule(code)) {
      long id = in.readNumber();
      Value value = readModule(code, id);
      if (value == null) {
        throw in.fault("the value belongs to the module " + ModuleData.name(id));
      }
      return value;
    }
    try {
      return format(code).read(code, in, version, limits);
    } catch (MalformedValueException e) {
      throw in.fault(String.valueOf(e.getMessage()));
    }
  }

  /** The value after a module's id. Null, with nothing read, if no type claims it. */
  @Nullable Value readModule(int code, long id) throws IOException {
    ModuleFormat<?> format = formats.ofModule(code, id);
    return format == null ? null : format.readAfterId(id, in, limits);
  }

  /** Whether a type claims the module, and knows this version of its layout. */
  boolean readsModule(int code, long id) {
    ModuleFormat<?> format = formats.ofModule(code, id);
    return format != null && format.readsEncoding(ModuleData.encodingVersion(id));
  }
}
