package dev.vesper.rdb;

import static dev.vesper.type.Samples.TIGHT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.string.StringValue;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RdbReaderTest {
  /** The id of a module called AAAAAAAAB, then an integer, a string and the end mark. */
  private static final String MODULE_DATA = "810000000000000400 0207 050161 00";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          REDIS0003 | 09 016b 09 01 0161 0102 62 0000 ff | name=a, value=b
          REDIS0006 | 0a 016b 15 15000000 0f000000 0300 000161 03f3 02f0feffff ff | [a, 2, -2, list
          REDIS0007 | 0e 016b 01 0e 0e000000 0a000000 0100 000161 ff | [a, list
          REDIS0006 | 03 016b 02 0161 03312e35 0162 fe | score=1.5], ScoredMember[member=b, score=Infinity
          REDIS0010 | 12 016b 01 01 0161 | [a, list
          REDIS0012 | 16 016b 01 09 0161 0162 | value=b, expireAt=9]
          VALKEY080 | 16 016b 01 0161 0162 0900000000000000 | value=b, expireAt=9]
          REDIS0015 | f4 010203 00 016b c3 05 06 0161624001 | [ababab, string
          """)
  void readsFormsThatAreNeverWritten(String header, String body, String expected)
      throws IOException {
    List<Value> values = Values.valuesOf(Values.read(file(header, body)));
    assertThat(values).hasSize(1);
    assertThat(Values.contents(values.get(0)).toString()).contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          REDIS0016 | 00 | version 16
          VALKEY081 | 00 | version 81
          RUBBISH!! | 00 | not an RDB file
          REDIS0012 | 08 | unknown type 8
          VALKEY080 | 18 | unknown type 24
          REDIS0015 | 1d | its template inline
          REDIS0013 | 1c | unknown type 28
          REDIS0012 | f3 | unknown type 243
          REDIS0015 | 20016b07 | a template that the file lacks
          REDIS0012 | 02 016b 02 0161 0161 | duplicate member
          REDIS0012 | 04 016b 02 0161 00 0161 00 | duplicate field
          REDIS0012 | 14 016b 0b 0b000000 0200 0101 0101 ff | duplicate element
          REDIS0012 | 10 016b 09 09000000 0100 0101 ff | middle of an element
          REDIS0012 | 11 016b 0f 0f000000 0400 0101 0901 0201 0801 ff | out of order
          REDIS0012 | 0b 016b 0c 02000000 02000000 0200 0100 | out of order
          REDIS0012 | 05 016b 01 0161 000000000000f87f | not a number
          REDIS0012 | 0f 016b 00 01 0000 00 | length is wrong
          REDIS0012 | 00 016b 807fff0000 | ends too early
          REDIS0012 | 00 016b c3 02 807fff0000 0061 | compressed string
          REDIS0012 | 01 016b 81ffffffffffffffff | out of range
          """)
  void faultsAreNamed(String header, String body, String cause) {
    assertThatThrownBy(() -> Values.read(file(header, body)))
        .isInstanceOf(RdbException.class)
        .hasMessageContaining(cause)
        .hasMessageContaining("offset");
  }

  @Test
  void moduleKeyStopsTheLoadUnlessSkipped() throws IOException {
    byte[] file =
        file("REDIS0009", "f7" + MODULE_DATA + "fd01000000 07016b" + MODULE_DATA + "00 016c 00");
    assertThatThrownBy(() -> Values.read(file)).hasMessageContaining("module AAAAAAAAB");
    RdbReader.Options skipping = new RdbReader.Options(TIGHT, true, true);
    List<RdbRecord> records =
        Values.readAll(
            new RdbReader(new ByteArrayInputStream(file), file.length, Values.FORMATS, skipping));
    assertThat(records.subList(0, 2)).hasOnlyElementsOfType(RdbRecord.Skipped.class);
    assertThat(((RdbRecord.Entry) records.get(2)).expireAt()).isEqualTo(Value.NEVER);
  }

  @Test
  void emptyKeyIsSkippedAndHintsAreHeldToTheFileSize() throws IOException {
    byte[] file = file("REDIS0009", "fb 807fffffff 00 fb 807fffffff 00 02 016b 00");
    assertThat(Values.read(file))
        .containsExactly(
            new RdbRecord.SizeHint(0, file.length / 3),
            new RdbRecord.SizeHint(0, 0),
            new RdbRecord.Skipped(
                RdbRecord.Skipped.Kind.EMPTY_KEY,
                "key \"k\" in database 0, which has no elements"));
  }

  @Test
  void tricklingStreamOfUnknownSizeIsReadToItsEndMark() throws IOException {
    List<Value> values = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      values.add(StringValue.of(Bytes.of((i + ",").repeat(i % 1000 == 7 ? 150_000 : 30))));
    }
    byte[] file = Values.file(values, new RdbWriter.Options(12, false, true));
    InputStream trickle =
        new ByteArrayInputStream(Bytes.wrap(file).concat(Bytes.of("tail")).toArray()) {
          @Override
          public synchronized int read(byte[] target, int offset, int length) {
            return super.read(target, offset, Math.min(length, 997));
          }

          @Override
          public synchronized int available() {
            return 0;
          }
        };
    RdbReader reader =
        new RdbReader(
            trickle,
            RdbReader.UNKNOWN_SIZE,
            Values.FORMATS,
            new RdbReader.Options(EncodingLimits.DEFAULTS, false, true));
    assertThat(Values.valuesOf(Values.readAll(reader)))
        .map(Value::packed)
        .isEqualTo(values.stream().map(Value::packed).toList());
    assertThat(reader.offset()).isEqualTo(file.length);
    assertThat(reader.unread().concat(Bytes.wrap(trickle.readAllBytes()))).hasToString("tail");
  }

  @Test
  void truncationAtAnyOffsetIsAFault() throws IOException {
    byte[] file = Values.file(Values.assorted(12), new RdbWriter.Options(12, true, true));
    for (int length = 0; length < file.length; length++) {
      byte[] cut = Arrays.copyOf(file, length);
      assertThatThrownBy(() -> Values.read(cut))
          .isInstanceOf(RdbException.class)
          .hasMessageContaining("ends too early");
    }
  }

  @Test
  void changedBitIsAlwaysAFault() throws IOException {
    Random random = new Random(8);
    byte[] file = Values.file(Values.assorted(12), new RdbWriter.Options(12, true, true));
    for (int at = 9; at < file.length; at++) {
      byte[] damaged = file.clone();
      damaged[at] = (byte) (damaged[at] ^ (1 << random.nextInt(8)));
      assertThatThrownBy(() -> Values.read(damaged)).isInstanceOf(RdbException.class);
    }
  }

  private static byte[] file(String header, String body) {
    byte[] records = HexFormat.of().parseHex(body.replace(" ", "") + "ff" + "00".repeat(8));
    return Bytes.of(header).concat(Bytes.wrap(records)).toArray();
  }

  @Test
  void hashesTakeTheirNamesFromATemplate() throws IOException {
    List<RdbRecord> records =
        Values.read(RdbTarget.hex("REDIS0015", RdbTarget.TEMPLATED + "ff 0000000000000000"));
    assertThat(Values.valuesOf(records))
        .map(
            hash ->
                ((HashValue) hash).get(Bytes.of("a")) + " " + ((HashValue) hash).get(Bytes.of("b")))
        .containsExactly("1 x", "2 y");
    assertThat(records).hasAtLeastOneElementOfType(RdbRecord.Skipped.class);
  }

  @Test
  void unknownVersionOfABuiltInModuleCanBeSkipped() throws IOException {
    byte[] file =
        RdbTarget.hex("REDIS0009", "07 016b 8145e25238df912c00 0207 00 ff 0000000000000000");
    assertThatThrownBy(() -> Values.read(file)).hasMessageContaining("module");
    RdbReader.Options skipping = new RdbReader.Options(EncodingLimits.DEFAULTS, true, false);
    assertThat(
            Values.readAll(
                new RdbReader(
                    new ByteArrayInputStream(file), file.length, Values.FORMATS, skipping)))
        .singleElement()
        .isInstanceOf(RdbRecord.Skipped.class);
  }
}
