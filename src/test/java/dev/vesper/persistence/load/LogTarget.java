package dev.vesper.persistence.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.config.Config;
import dev.vesper.fuzz.Target;
import dev.vesper.memory.Meter;
import dev.vesper.persistence.aof.Manifest;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.storage.Extensions;
import dev.vesper.testing.Configs;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads each input as an append-only file and as a manifest. No command is run. */
public final class LogTarget implements Target {
  private final Config config = Configs.of(Map.of("rdbchecksum", "no"));
  private final ValueFormats formats = Extensions.builtIn().types().formats();
  private final Path file;

  public LogTarget(Path directory) {
    file = directory.resolve("input");
  }

  @Override
  public List<byte[]> seeds() {
    String log = "#TS:1 *1 $5 MULTI *3 $3 SET $1 k $0  *1 $4 EXEC *2 $3 DEL $1 k ";
    String commands = log.replace(" ", "\r\n");
    return Stream.of(
            commands,
            commands + "*1\r\n$4\r\nPI\0\0\0\0",
            "REDIS0010\376\1\0\1k\1v\377" + "\0".repeat(8) + commands,
            "file a.rdb seq 1 type b\n# note\nfile \"a b\\x41\" seq 2 type i\nfile c seq 1 type h\n")
        .map(text -> text.getBytes(ISO_8859_1))
        .toList();
  }

  @Override
  public void run(byte[] input) throws IOException {
    // Some file systems flush a file that is truncated and written again.
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.write(input);
      out.setLength(input.length);
    }
    try (DataFile data = new DataFile(file, Source.SINGLE_LOG, config, formats, Meter.NONE)) {
      for (Delivery part; (part = data.next(0, input.length)) != null; ) {
        if (part instanceof Delivery.Commands log) {
          assertThat(log.offsets()).isSorted().hasSameSizeAs(log.commands());
        }
      }
      assertThat(data.intactLength()).isBetween(0L, (long) input.length);
    } catch (IOException refused) {
      assertThat(refused.getMessage()).contains("offset");
    }
    try {
      assertThat(Manifest.read(file).parts()).noneMatch(part -> part.name().contains("/"));
    } catch (IOException refused) {
      assertThat(refused.getMessage()).containsAnyOf("line", "no file", "too large");
    }
  }
}
