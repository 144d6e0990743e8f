package dev.vesper.cli.rdb;

import dev.vesper.command.DataTypes;
import dev.vesper.rdb.RdbReader;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.type.EncodingLimits;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The file that a tool reads, or its standard input. */
final class Dump implements Closeable {
  static final String STANDARD_STREAM = "-";

  private final InputStream in;
  private final Progress progress;
  private final RdbReader reader;
  private @Nullable RdbRecord current;

  Dump(String name, DataTypes types, Console console) throws IOException {
    boolean piped = name.equals(STANDARD_STREAM);
    long size =
        !piped && Files.isRegularFile(Path.of(name))
            ? Files.size(Path.of(name))
            : RdbReader.UNKNOWN_SIZE;
    // Not a channel's stream, which fails on a named pipe.
    in = piped ? console.in() : new FileInputStream(name);
    progress = new Progress(console, size);
    try {
      reader =
          new RdbReader(
              in,
              size,
              types.formats(),
              new RdbReader.Options(EncodingLimits.DEFAULTS, true, true));
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  RdbReader reader() {
    return reader;
  }

  /** Good until the next call. Null at the end, once the checksum has been verified. */
  @Nullable RdbRecord next() throws IOException {
    releaseCurrent();
    progress.reached(reader.offset());
    current = reader.next();
    return current;
  }

  private void releaseCurrent() {
    if (current != null) {
      current.release();
      current = null;
    }
  }

  /** Reads what follows the end mark, as commands do in an append-only file. Null if nothing. */
  @Nullable String describeRest() throws IOException {
    long rest = reader.unread().length() + in.transferTo(OutputStream.nullOutputStream());
    return rest == 0 ? null : "the " + Text.size(rest) + " after the end of the RDB data";
  }

  @Override
  public void close() throws IOException {
    releaseCurrent();
    progress.close();
    in.close();
  }
}
