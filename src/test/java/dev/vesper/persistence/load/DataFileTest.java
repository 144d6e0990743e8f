package dev.vesper.persistence.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.storage.Extensions;
import dev.vesper.testing.Configs;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataFileTest {
  private final ValueFormats formats = Extensions.builtIn().types().formats();

  @Test
  void compressedValuesAreReadAheadByTheirFullSize(@TempDir Path dir) throws IOException {
    Path file = dir.resolve("dump.rdb");
    try (OutputStream out = Files.newOutputStream(file)) {
      RdbWriter writer =
          new RdbWriter(out, formats, new RdbWriter.Options(RdbWriter.NEWEST_VERSION, true, true));
      Value zeros = StringValue.of(Bytes.wrap(new byte[300_000]));
      for (int key = 0; key < 7; key++) {
        writer.entry(0, Bytes.of(key), zeros, Value.NEVER, -1, -1);
      }
      writer.finish();
    }
    List<Integer> sizes = new ArrayList<>();
    try (DataFile data =
        new DataFile(file, Source.SNAPSHOT, Configs.of(Map.of()), formats, Meter.NONE)) {
      while (data.next(0, data.size()) instanceof Delivery.Records part) {
        sizes.add(part.records().size());
      }
    }
    assertThat(sizes).containsExactly(2, 2, 2, 1);
  }
}
