package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Value;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What DUMP gives and RESTORE takes, and likewise for functions.
 *
 * <pre>
 * type and value, or function libraries  version:2  checksum:8
 * </pre>
 */
public final class DumpPayload {
  /** The payload's version or checksum is wrong, so its data was not looked at. */
  public static final class BadFooterException extends RdbException {
    private static final long serialVersionUID = 1;

    private BadFooterException(long offset, String reason) {
      super(offset, reason);
    }
  }

  private interface Body {
    void writeTo(RdbOutput out) throws IOException;
  }

  private static final int FOOTER_BYTES = Short.BYTES + Long.BYTES;
  private static final int BUFFER_BYTES = 512;

  private DumpPayload() {}

  /** The payload in the version given, or in a later one if the value needs that. */
  public static Bytes encode(ValueFormats formats, Value value, int version) {
    return encode(formats.of(value), value, version, Meter.NONE);
  }

  /** The same in the value's own format, with its memory from a meter. */
  public static <V extends Value> Bytes encode(
      ValueFormat<V> format, V value, int version, Meter meter) {
    int needed = format.minimumVersion(value);
    int used = Format.level(version) < needed ? needed : version;
    return seal(
        used,
        meter,
        out -> {
          int code = format.code(value, used);
          out.writeByte(code);
          format.write(code, value, out);
        });
  }

  /** The payload of libraries' sources, in the version given or the first that has functions. */
  public static Bytes encodeFunctions(List<Bytes> libraries, int version) {
    return seal(
        Math.max(version, Format.FUNCTION_VERSION),
        Meter.NONE,
        out -> {
          for (Bytes code : libraries) {
            out.writeByte(Format.FUNCTION);
            out.writeString(code);
          }
        });
  }

  /** Reserves before it grows, and gives its contents without a copy. */
  private static final class MeteredBuffer extends ByteArrayOutputStream {
    private final Meter meter;

    MeteredBuffer(Meter meter) {
      this.meter = meter;
    }

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
      if (length > buf.length - count) {
        long capacity = Math.max((long) count + length, buf.length * 3L / 2);
        if (capacity > Integer.MAX_VALUE - 16) {
          throw new OverBudgetException();
        }
        meter.require(Heap.footprint(capacity));
        long old = Heap.footprint(buf.length);
        buf = Arrays.copyOf(buf, (int) capacity);
        meter.release(old);
      }
      super.write(bytes, offset, length);
    }

    Bytes contents() {
      return new Bytes(buf, 0, count);
    }
  }

  private static Bytes seal(int version, Meter meter, Body body) {
    MeteredBuffer bytes = new MeteredBuffer(meter);
    RdbOutput out = new RdbOutput(bytes, BUFFER_BYTES, true, true);
    try {
      body.writeTo(out);
      out.writeShort(version);
      out.finish();
    } catch (IOException e) {
      throw new UncheckedIOException("writing to memory cannot fail", e);
    }
    return bytes.contents();
  }

  /**
   * The value, which the caller owns and which shares nothing with the payload.
   *
   * @throws RdbException a {@link BadFooterException} for the footer, or a plain one for the data
   */
  public static Value decode(ValueFormats formats, Bytes payload, EncodingLimits limits)
      throws RdbException {
    return decode(formats, payload, limits, true);
  }

  /**
   * Like {@link #decode(ValueFormats, Bytes, EncodingLimits)}. The data is validated with or
   * without checksum.
   */
  public static Value decode(
      ValueFormats formats, Bytes payload, EncodingLimits limits, boolean verifyChecksum)
      throws RdbException {
    return decode(formats, payload, limits, verifyChecksum, Meter.NONE);
  }

  /** The same, with a meter for what the value takes beyond the payload's length. */
  public static Value decode(
      ValueFormats formats,
      Bytes payload,
      EncodingLimits limits,
      boolean verifyChecksum,
      Meter meter)
      throws RdbException {
    RdbInput in = open(payload, verifyChecksum);
    in.setMeter(meter);
    ValueReader reader = new ValueReader(formats, in, version(payload), limits);
    try {
      int type = in.readByte();
      if (type == Format.KEY_METADATA
          && Format.level(version(payload)) >= Format.STREAM_4_VERSION) {
        ModuleData.skipKeyMetadata(in);
        type = in.readByte();
      }

      Value value = reader.read(type);
      boolean isVoid = value.isVoid();
      if (isVoid || !in.unread().isEmpty()) {
        value.release();
        throw in.fault(isVoid ? "the value has no elements" : "there are bytes after the value");
      }
      // Only a string is read as a view of the input.
      return type == Format.STRING ? value.detached() : value;

    } catch (IOException e) {
      throw asFault(e, in);
    }
  }

  /**
   * Copies of the libraries' sources. It fails as {@link #decode(ValueFormats, Bytes,
   * EncodingLimits)} does.
   */
  public static List<Bytes> decodeFunctions(Bytes payload) throws RdbException {
    RdbInput in = open(payload, true);
    List<Bytes> libraries = new ArrayList<>();
    try {
      while (!in.unread().isEmpty()) {
        in.check(in.readByte() == Format.FUNCTION, "given type is not a function");
        libraries.add(in.readString().copy());
      }
    } catch (IOException e) {
      throw asFault(e, in);
    }
    return libraries;
  }

  /** Checks the footer, and returns an input of what is before it. */
  private static RdbInput open(Bytes payload, boolean verifyChecksum) throws BadFooterException {
    int footer = payload.length() - FOOTER_BYTES;
    if (footer < 0) {
      throw new BadFooterException(0, "the payload is shorter than its footer");
    }
    int version = version(payload);
    if (version > Format.NEWEST_READABLE_VERSION && version != Format.VALKEY_VERSION) {
      throw new BadFooterException(footer, "RDB version " + version + " is not supported");
    }
    int summed = footer + Short.BYTES;
    long stated = LittleEndian.getLong(payload.array(), payload.offset() + summed);
    if (verifyChecksum && stated != Crc64.update(0, payload.array(), payload.offset(), summed)) {
      throw new BadFooterException(summed, "the checksum does not match the contents");
    }
    return new RdbInput(payload.slice(0, footer));
  }

  private static int version(Bytes payload) {
    int at = payload.offset() + payload.length() - FOOTER_BYTES;
    return LittleEndian.getShort(payload.array(), at) & 0xffff;
  }

  /** Reading from memory can fail only for what it reads. */
  private static RdbException asFault(IOException e, RdbInput in) {
    return e instanceof RdbException fault ? fault : in.fault(e.toString());
  }
}
