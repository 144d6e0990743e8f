package dev.vesper.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.vesper.bytes.Bytes;
import dev.vesper.rdb.RdbRecord.Entry;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RdbWriterTest {
  @ParameterizedTest
  @ValueSource(ints = {9, 10, 11, 12, 13, 14})
  void everyValueComesBackInItsEncoding(int version) throws IOException {
    List<Value> values = Values.assorted(version);
    for (boolean extras : new boolean[] {false, true}) {
      byte[] file = Values.file(values, new RdbWriter.Options(version, extras, extras));
      assertThat(Values.valuesOf(Values.read(file)))
          .map(Values::contents)
          .isEqualTo(values.stream().map(Values::contents).toList());
    }
  }

  @Test
  void recordsKeepTheirDatabaseAndMetadata() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    RdbWriter writer = new RdbWriter(bytes, Values.FORMATS, new RdbWriter.Options(10, true, true));
    Bytes text = Bytes.of("text");
    writer.aux(text, Bytes.of(64));
    writer.function(text);
    writer.sizeHint(3, 2, 1);
    writer.entry(3, text, StringValue.of(text), 1234, 70_000, -1);
    writer.entry(0, text, StringValue.of(text), Value.NEVER, -1, 255);
    writer.entry(3, Bytes.EMPTY, StringValue.of(text), Value.NEVER, -1, -1);
    writer.finish();

    List<RdbRecord> records = Values.read(bytes.toByteArray());
    assertThat(writer.offset()).isEqualTo(bytes.size());
    assertThat(records)
        .startsWith(
            new RdbRecord.Aux(text, Bytes.of(64)),
            new RdbRecord.FunctionLibrary(text),
            new RdbRecord.SizeHint(3, 2));
    assertThat(records.subList(3, records.size()))
        .map(Entry.class::cast)
        .extracting(Entry::db, Entry::expireAt, Entry::idleSeconds, Entry::frequency)
        .containsExactly(
            tuple(3, 1234L, 70_000L, -1),
            tuple(0, Value.NEVER, -1L, 255),
            tuple(3, Value.NEVER, -1L, -1));
  }

  @Test
  void oldVersionRefusesWhatItCannotHold() throws IOException {
    assertThatThrownBy(
            () -> Values.file(Values.assorted(12), new RdbWriter.Options(11, true, true)))
        .isInstanceOf(VersionTooOldException.class)
        .hasMessageContaining("version 12");
    RdbWriter writer =
        new RdbWriter(
            OutputStream.nullOutputStream(), Values.FORMATS, new RdbWriter.Options(9, true, true));
    assertThatThrownBy(() -> writer.function(Bytes.EMPTY))
        .isInstanceOf(VersionTooOldException.class);
  }

  @Test
  void stringsOfAnySizeAndEntropySurviveCompression() throws IOException {
    Random random = new Random(7);
    List<Value> strings = new ArrayList<>();
    for (int length : new int[] {21, 33, 265, 9000, 131_072, 2_500_000}) {
      for (int alphabet : new int[] {1, 3, 256}) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
          bytes[i] = (byte) random.nextInt(alphabet);
        }
        strings.add(StringValue.of(Bytes.wrap(bytes)));
      }
    }
    byte[] file = Values.file(strings, new RdbWriter.Options(10, true, true));
    assertThat(file.length).isLessThan(5_000_000);
    assertThat(Values.valuesOf(Values.read(file)))
        .map(Value::packed)
        .isEqualTo(strings.stream().map(Value::packed).toList());
  }
}
