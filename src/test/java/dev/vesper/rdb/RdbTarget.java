package dev.vesper.rdb;

import static dev.vesper.type.Samples.TIGHT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.fuzz.Target;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Value;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * RDB files, or RESTORE payloads. Checksums are not verified, or every mutation would end there. A
 * value that is accepted must survive a dump and a restore.
 */
public final class RdbTarget implements Target {
  /** Forms that only older servers write: zipmap, ziplists, text scores, and a module's data. */
  private static final List<String> OLD_VALUES =
      List.of(
          "09 09 01 0161 0102 62 0000 ff",
          "0a 15 15000000 0f000000 0300 000161 03f3 02f0feffff ff",
          "0c 10 10000000 0d000000 0200 000161 03f3 ff",
          "0d 10 10000000 0d000000 0200 000161 03f3 ff",
          "0e 01 0e 0e000000 0a000000 0100 000161 ff",
          "03 02 0161 03312e35 0162 fe",
          "16 01 09 0161 0162",
          "07 810000000000000400 0207 050161 00");

  /**
   * A template of two names, and a hash of it in each form, the second with a module's metadata.
   */
  static final String TEMPLATED =
      "f2 07 02 0161 0162  20 0168 07 0131 0178  f3 01 01020304 0207 00  1e 0169 0e 0e000000 0300 0701 0201 817902 ff";

  /** An array with Redis's forms for an integer and a double. */
  private static final String NUMBERS = "1c 02 00  00 01 f9ffffffffffffff  01 02 0000000000000440";

  /** What the inputs are. */
  public enum Form {
    FILE,
    PAYLOAD
  }

  private final Form form;

  public RdbTarget(Form form) {
    this.form = form;
  }

  @Override
  public List<byte[]> seeds() throws IOException {
    List<byte[]> files = new ArrayList<>();
    List<byte[]> payloads = new ArrayList<>();
    for (int version : new int[] {9, 10, 12, 13, 14, Format.VALKEY_VERSION}) {
      for (Value value : Values.assorted(version)) {
        payloads.add(DumpPayload.encode(Values.FORMATS, value, version).toArray());
        files.add(Values.file(List.of(value), new RdbWriter.Options(version, false, false)));
      }
    }
    for (String value : OLD_VALUES) {
      String records = "fa01610162 f50161 fe01 fb0101 fc0100000000000000 f805 f905";
      String entry = value.substring(0, 2) + "016b" + value.substring(2);
      payloads.add(hex("", value + "0c00 0000000000000000"));
      files.add(hex("REDIS0012", records + entry + "ff 0000000000000000"));
      files.add(hex("VALKEY080", entry + "ff 0000000000000000"));
    }
    files.add(hex("REDIS0015", TEMPLATED + "ff 0000000000000000"));
    payloads.add(hex("", "f3 01 01020304 0207 00" + NUMBERS + "0e00 0000000000000000"));
    payloads.add(DumpPayload.encodeFunctions(List.of(Bytes.of("code ".repeat(9))), 10).toArray());
    return form == Form.FILE ? files : payloads;
  }

  @Override
  public void run(byte[] input) throws IOException {
    EncodingLimits limits = input.length % 2 == 0 ? TIGHT : EncodingLimits.DEFAULTS;
    for (Value value : read(input, limits)) {
      Value again =
          DumpPayload.decode(Values.FORMATS, DumpPayload.encode(Values.FORMATS, value, 12), limits);
      assertThat(withoutEncoding(again)).isEqualTo(withoutEncoding(value));
    }
  }

  private List<Value> read(byte[] input, EncodingLimits limits) throws IOException {
    try {
      if (form == Form.FILE) {
        RdbReader.Options options = new RdbReader.Options(limits, true, false);
        return Values.valuesOf(
            Values.readAll(
                new RdbReader(
                    new ByteArrayInputStream(input), input.length, Values.FORMATS, options)));
      } else if (input.length > 0 && input[0] == (byte) Format.FUNCTION) {
        DumpPayload.decodeFunctions(sealed(input));
        return List.of();
      }
      return List.of(DumpPayload.decode(Values.FORMATS, Bytes.wrap(input), limits, false));
    } catch (RdbException refused) {
      return List.of();
    }
  }

  private static Bytes sealed(byte[] input) {
    int summed = Math.max(0, input.length - Long.BYTES);
    ByteBuffer payload = ByteBuffer.allocate(summed + Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    return Bytes.wrap(
        payload.put(input, 0, summed).putLong(Crc64.update(0, input, 0, summed)).array());
  }

  private static List<String> withoutEncoding(Value value) {
    List<String> contents = Values.contents(value);
    return contents.subList(0, contents.size() - 1);
  }

  static byte[] hex(String header, String digits) {
    byte[] body = HexFormat.of().parseHex(digits.replace(" ", ""));
    return Bytes.of(header).concat(Bytes.wrap(body)).toArray();
  }
}
