package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;

/**
 * Writes an RDB file record by record, in memory that does not grow with the values. It buffers for
 * itself, keeps nothing that it is given, and does not close the stream.
 */
public final class RdbWriter {
  public static final int OLDEST_VERSION = 9;

  /** The version that Redis 7.0 and later, and Valkey, all read. */
  public static final int PORTABLE_VERSION = 10;

  public static final int NEWEST_VERSION = 14;

  private static final int BUFFER_BYTES = 64 * 1024;

  /** How to write: the version, whether to use LZF, and whether to end with a checksum. */
  public record Options(int version, boolean compress, boolean checksum) {
    public Options {
      if (version < OLDEST_VERSION || Format.level(version) > Format.NEWEST_READABLE_VERSION) {
        throw new IllegalArgumentException("cannot write RDB version " + version);
      }
    }
  }

  private final RdbOutput out;
  private final ValueFormats formats;
  private final int version;
  private int selectedDb = -1;

  /** Writes the header. */
  public RdbWriter(OutputStream stream, ValueFormats formats, Options options) throws IOException {
    version = options.version();
    out = new RdbOutput(stream, BUFFER_BYTES, options.compress(), options.checksum());
    this.formats = formats;
    String magic = version == Format.VALKEY_VERSION ? "VALKEY%03d" : "REDIS%04d";
    out.writeBytes(Bytes.of(String.format(Locale.ROOT, magic, version)));
  }

  public void aux(Bytes name, Bytes value) throws IOException {
    out.writeByte(Format.AUX);
    out.writeString(name);
    out.writeString(value);
  }

  /**
   * Writes a function library.
   *
   * @throws VersionTooOldException in version 9
   */
  public void function(Bytes code) throws IOException {
    if (version < Format.FUNCTION_VERSION) {
      throw new VersionTooOldException("function libraries", version, Format.FUNCTION_VERSION);
    }
    out.writeByte(Format.FUNCTION);
    out.writeString(code);
  }

  public void moduleAux(RdbRecord.ModuleAux aux) throws IOException {
    AuxFormat format = aux.format();
    out.writeByte(Format.MODULE_AUX);
    out.writeNumber(ModuleData.id(format.name(), format.version()));
    ModuleData.write(format.encode(aux.commands()), out);
  }

  /** Tells a reader how many keys a database has, and how many of them expire. */
  public void sizeHint(int db, long keys, long expiringKeys) throws IOException {
    select(db);
    out.writeByte(Format.RESIZE_DB);
    out.writeNumber(keys);
    out.writeNumber(expiringKeys);
  }

  /**
   * Writes a key. Databases may come in any order. The arguments are those of {@link
   * RdbRecord.Entry}.
   *
   * @throws VersionTooOldException if the version is below the value's {@link
   *     ValueFormat#minimumVersion}
   */
  public void entry(int db, Bytes key, Value value, long expireAt, long idleSeconds, int frequency)
      throws IOException {
    ValueFormat<Value> format = formats.of(value);
    int needed = format.minimumVersion(value);
    if (Format.level(version) < needed) {
      List<ValueFormat.Loss> losses = format.losses(value, version);
      String what = losses.isEmpty() ? "the " + value.type() : losses.get(0).refused();
      throw new VersionTooOldException(what + " " + key.quoted(), version, needed);
    }

    select(db);
    Bytes remainder = format.remainder(value, version);
    if (remainder != null) {
      aux(Format.REMAINDER, remainder);
    }
    if (expireAt != Value.NEVER) {
      out.writeByte(Format.EXPIRE_MILLIS);
      out.writeLong(expireAt);
    }
    if (idleSeconds >= 0) {
      out.writeByte(Format.IDLE);
      out.writeNumber(idleSeconds);
    }
    if (frequency >= 0) {
      out.writeByte(Format.FREQUENCY);
      out.writeByte(frequency);
    }
    int code = format.code(value, version);
    out.writeByte(code);
    out.writeString(key);
    format.write(code, value, out);
  }

  private void select(int db) throws IOException {
    if (db != selectedDb) {
      out.writeByte(Format.SELECT_DB);
      out.writeNumber(db);
      selectedDb = db;
    }
  }

  /** How many bytes have been written, with those still in the buffer. */
  public long offset() {
    return out.offset();
  }

  /** Passes all that has been written to the stream, and flushes that. */
  public void flush() throws IOException {
    out.flush();
  }

  /** Writes the end mark and the checksum, and flushes. */
  public void finish() throws IOException {
    out.writeByte(Format.END);
    out.finish();
  }
}
