package dev.vesper.cli.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataTypes;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Value;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** The commands that make each key anew, whatever the server held under its name. */
final class RespCommands implements ExportFormat {
  /** Safely below the 512 MB that a server takes in one argument. */
  static final long LARGEST_RESTORED = 256 << 20;

  private final DataTypes types;
  private final OutputStream out;
  private final long largestRestored;
  private final RespWriter encoder = new RespWriter();
  private int database = -1;

  RespCommands(DataTypes types, OutputStream out, long largestRestored) {
    this.types = types;
    this.out = new BufferedOutputStream(out, 64 * 1024);
    this.largestRestored = largestRestored;
  }

  @Override
  public void library(Bytes code) throws IOException {
    send(Effect.of("FUNCTION").and("LOAD").and("REPLACE").and(code));
  }

  @Override
  public void definition(List<Bytes> words) throws IOException {
    send(Effect.of(words));
  }

  @Override
  public void key(RdbRecord.Entry entry) throws IOException {
    if (entry.db() != database) {
      database = entry.db();
      send(Effect.of("SELECT").and(database));
    }
    Bytes key = entry.key();
    Value value = entry.value();
    Rebuild steps = new Rebuild(key);
    types.of(value).replace(value, steps, largestRestored);
    while (steps.hasNext()) {
      for (Effect command : steps.next()) {
        send(command);
      }
    }

    if (entry.expireAt() != Value.NEVER) {
      send(Effect.of("PEXPIREAT").and(key).and(entry.expireAt()));
    }
  }

  private void send(Effect command) throws IOException {
    encoder.bulks(command.words());
    for (Bytes part : encoder.drain()) {
      out.write(part.array(), part.offset(), part.length());
    }
  }

  @Override
  public void close() throws IOException {
    out.flush();
  }
}
