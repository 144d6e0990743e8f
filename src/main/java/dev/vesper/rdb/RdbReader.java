package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.rdb.RdbRecord.Skipped.Kind;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Value;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads an RDB file record by record, holding only the current one.
 *
 * <p>A fault in the input is an {@link RdbException}; any other {@link IOException} is the
 * stream's. After either, the reader is of no further use. It does not close the stream.
 */
public final class RdbReader {
  /** For an input that is read up to its end mark, such as a pipe. */
  public static final long UNKNOWN_SIZE = Long.MAX_VALUE;

  /**
   * How to read.
   *
   * @param skipModuleKeys whether the key of a module that no type claims is passed over rather
   *     than refused
   */
  public record Options(EncodingLimits limits, boolean skipModuleKeys, boolean verifyChecksum) {}

  private static final int HEADER_BYTES = 9;
  private static final int SMALLEST_ENTRY_BYTES = 3;
  private static final int LONGEST_QUOTED_KEY = 100;

  private final RdbInput in;

  /** More than any module here writes. What is cut off there fails to decode. */
  private static final int MOST_AUX_ITEMS = 1 << 22;

  private final ValueFormats formats;
  private final Options options;
  private final int version;
  private final ValueReader values;
  private int db;
  private long hintedKeys;
  private long checksum;
  private boolean ended;
  private boolean skippedMetadata;

  // What has been said of the next key.
  private long expireAt = Value.NEVER;
  private long idleSeconds = -1;
  private int frequency = -1;
  private @Nullable Bytes remainder;

  /**
   * Reads the header.
   *
   * @param size the most bytes to take from the stream, or {@link #UNKNOWN_SIZE}
   */
  public RdbReader(InputStream stream, long size, ValueFormats formats, Options options)
      throws IOException {
    this.in = new RdbInput(stream, size < 0 ? UNKNOWN_SIZE : size, options.verifyChecksum());
    this.formats = formats;
    this.options = options;
    this.version = readVersion(in);
    this.values = new ValueReader(formats, in, version, options.limits());
  }

  /** The meter is asked for the memory of what is read from now on, and may end the reading. */
  public void setMeter(Meter meter) {
    in.setMeter(meter);
  }

  /** About what the offset would be if no string were compressed. */
  public long expandedOffset() {
    return in.expandedOffset();
  }

  /** Blocks. Checks a whole file against the checksum at its end, and looks at nothing else. */
  public static void verifyChecksum(InputStream stream, long size) throws IOException {
    RdbInput in = new RdbInput(stream, size, true);
    while (in.offset() < size - Long.BYTES) {
      in.readBytes((int) Math.min(4096, size - Long.BYTES - in.offset()));
    }
    long computed = in.checksum();
    long stated = in.readLong();
    in.check(stated == 0 || stated == computed, "the checksum does not match the contents");
  }

  private static int readVersion(RdbInput in) throws IOException {
    String header = in.readBytes(HEADER_BYTES).toString();
    if (!header.matches("REDIS\\d{4}|VALKEY\\d{3}")) {
      throw new RdbException(
          0, "this is not an RDB file: it starts with " + Bytes.of(header).quoted());
    }
    boolean valkey = header.startsWith("VALKEY");
    int version = Integer.parseInt(header.substring(valkey ? 6 : 5));
    if (valkey
        ? version != Format.VALKEY_VERSION
        : version < 1 || version > Format.NEWEST_READABLE_VERSION) {
      throw in.fault(
          "RDB version "
              + version
              + (valkey ? " of Valkey" : "")
              + " is not supported; Redis's versions 1 to "
              + Format.NEWEST_READABLE_VERSION
              + " and Valkey's "
              + Format.VALKEY_VERSION
              + " are");
    }
    return version;
  }

  /** From 1 to 15, or 80 for Valkey 9. */
  public int version() {
    return version;
  }

  /** Whether the version is Valkey's own. */
  public boolean isValkey() {
    return version == Format.VALKEY_VERSION;
  }

  /** How many bytes have been consumed: after the last record, the length of the RDB data. */
  public long offset() {
    return in.offset();
  }

  /** Bytes past {@link #offset()} that have been taken from the stream, for whoever reads on. */
  public Bytes unread() {
    return in.unread();
  }

  /** After the last record, the checksum that the file states. Zero if it has none. */
  public long checksum() {
    return checksum;
  }

  /**
   * The next record, which the caller owns, or null once the end mark and the checksum have been
   * read.
   */
  public @Nullable RdbRecord next() throws IOException {
    while (!ended) {
      int code = in.readByte();
      RdbRecord record = code < Format.HASH_TEMPLATE ? readEntry(code) : readOpcode(code);
      if (record != null) {
        return record;
      }
    }
    return null;
  }

  /** Null for an opcode that only changes the reader's state. */
  private @Nullable RdbRecord readOpcode(int code) throws IOException {
    switch (code) {
      case Format.EXPIRE_MILLIS -> {
        long time = in.readLong();
        expireAt = time == -1 ? Value.NEVER : Math.min(time, Value.NEVER - 1);
      }
      case Format.EXPIRE_SECONDS -> expireAt = in.readInt() * 1000L;
      case Format.IDLE -> idleSeconds = in.readCount();
      case Format.FREQUENCY -> frequency = in.readByte();
      case Format.SELECT_DB -> {
        long number = in.readCount();
        in.check(number <= Integer.MAX_VALUE, "a database number is out of range");
        db = (int) number;
      }
      case Format.SLOT_INFO -> {
        in.readNumber(); // The slot,
        in.readNumber(); // its keys,
        in.readNumber(); // and those of them that expire.
      }
      case Format.HASH_TEMPLATE -> {
        in.check(version == Format.TEMPLATE_VERSION, Format.unsupported(code, version));
        in.templates().read(in);
      }
      case Format.KEY_METADATA -> {
        in.check(
            Format.level(version) >= Format.STREAM_4_VERSION, Format.unsupported(code, version));
        ModuleData.skipKeyMetadata(in);
        if (!skippedMetadata) {
          skippedMetadata = true;
          return new RdbRecord.Skipped(Kind.MODULE_AUX, "the metadata that modules attach to keys");
        }
      }
      case Format.END -> readEnd();
      case Format.RESIZE_DB -> {
        return readSizeHint();
      }
      case Format.AUX -> {
        RdbRecord.Aux aux = new RdbRecord.Aux(in.readString(), in.readString());
        if (!aux.name().equals(Format.REMAINDER)) {
          return aux;
        }
        remainder = aux.value();
      }
      case Format.FUNCTION -> {
        return new RdbRecord.FunctionLibrary(in.readString());
      }
      case Format.MODULE_AUX -> {
        return readModuleAux(in.readNumber());
      }
      default -> throw in.fault(Format.unsupported(code, version));
    }
    return null;
  }

  private RdbRecord readModuleAux(long id) throws IOException {
    String subject = "the auxiliary data of the module " + ModuleData.name(id);
    AuxFormat format = formats.ofAux(id);
    if (format == null) {
      ModuleData.skip(in);
      return new RdbRecord.Skipped(Kind.MODULE_AUX, subject);
    }
    List<Object> items = new ArrayList<>();
    ModuleData.read(
        in,
        item -> {
          if (items.size() < MOST_AUX_ITEMS) {
            items.add(item);
          }
        });
    try {
      return new RdbRecord.ModuleAux(format, format.decode(items));
    } catch (MalformedValueException e) {
      return new RdbRecord.Skipped(Kind.MODULE_AUX, subject + ", since " + e.getMessage());
    }
  }

  private RdbRecord readEntry(int type) throws IOException {
    values.checkType(type);
    Bytes key = in.readString();
    RdbRecord record;
    try {
      record =
          ValueFormats.isModule(type) ? readModuleKey(type, key) : entry(key, values.read(type));
    } catch (RdbException e) {
      throw new RdbException(e.offset(), describe(key) + ": " + e.reason());
    }
    expireAt = Value.NEVER;
    idleSeconds = -1;
    frequency = -1;
    remainder = null;
    return record;
  }

  private RdbRecord entry(Bytes key, Value value) {
    if (value.isVoid()) {
      value.release();
      return new RdbRecord.Skipped(Kind.EMPTY_KEY, describe(key) + ", which has no elements");
    }
    if (remainder != null) {
      formats.of(value).addRemainder(value, remainder);
    }
    return new RdbRecord.Entry(db, key, value, expireAt, idleSeconds, frequency);
  }

  private RdbRecord readModuleKey(int type, Bytes key) throws IOException {
    long id = in.readNumber();
    boolean passesOver = options.skipModuleKeys() && !values.readsModule(type, id);
    Value value = passesOver ? null : values.readModule(type, id);
    if (value != null) {
      return entry(key, value);
    }
    String owner = "belongs to the module " + ModuleData.name(id);

    if (type == Format.MODULE_UNFRAMED) {
      throw in.fault("it " + owner + ", in a form that only that module can read or skip");
    } else if (!options.skipModuleKeys()) {
      throw in.fault("it " + owner + "; to load the other keys, set rdb-skip-module-keys to yes");
    }
    ModuleData.skip(in);
    return new RdbRecord.Skipped(Kind.MODULE_KEY, describe(key) + ", which " + owner);
  }

  private String describe(Bytes key) {
    String name =
        key.length() <= LONGEST_QUOTED_KEY
            ? key.quoted()
            : key.slice(0, LONGEST_QUOTED_KEY).quoted() + "...";
    return "key " + name + " in database " + db;
  }

  /** All hints together are held to the number of keys that could fit in the input. */
  private RdbRecord readSizeHint() throws IOException {
    long keys = in.readCount();
    in.readNumber(); // How many of them expire.
    long granted = Math.max(0, Math.min(keys, in.knownSize() / SMALLEST_ENTRY_BYTES - hintedKeys));
    hintedKeys += granted;
    return new RdbRecord.SizeHint(db, granted);
  }

  private void readEnd() throws IOException {
    if (version >= Format.CHECKSUM_VERSION) {
      long computed = in.checksum();
      checksum = in.readLong();
      if (options.verifyChecksum() && checksum != 0 && checksum != computed) {
        throw in.fault(
            String.format(
                "the checksum is %016x, but the contents give %016x", checksum, computed));
      }
    }
    ended = true;
  }
}
