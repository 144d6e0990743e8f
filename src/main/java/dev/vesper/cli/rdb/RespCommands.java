package dev.vesper.cli.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.command.rebuild.Rebuild;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Value;
import dev.vesper.type.stream.StreamValue;
import dev.vesper.type.string.StringValue;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** The commands that make each key anew, whatever the server held under its name. */
final class RespCommands implements ExportFormat {
  /** Safely below the 512 MB that a server takes in one argument. */
  static final long LARGEST_RESTORED = 256 << 20;

  private final OutputStream out;
  private final long largestRestored;
  private final RespWriter encoder = new RespWriter();
  private int database = -1;

  RespCommands(OutputStream out, long largestRestored) {
    this.out = new BufferedOutputStream(out, 64 * 1024);
    this.largestRestored = largestRestored;
  }

  @Override
  public void library(Bytes code) throws IOException {
    send(Effect.of("FUNCTION").and("LOAD").and("REPLACE").and(code));
  }

  @Override
  public void key(RdbRecord.Entry entry) throws IOException {
    if (entry.db() != database) {
      database = entry.db();
      send(Effect.of("SELECT").and(database));
    }
    Bytes key = entry.key();
    Value value = entry.value();
    if (value instanceof StringValue string) {
      send(Effect.of("SET").and(key).and(string.bytes()));
    } else {
      send(Effect.of("DEL").and(key));
      collection(key, value);
    }
    if (entry.expireAt() != Value.NEVER) {
      send(Effect.of("PEXPIREAT").and(key).and(entry.expireAt()));
    }
  }

  private void collection(Bytes key, Value value) throws IOException {
    if (value instanceof StreamValue stream && stream.memoryUsage() <= largestRestored) {
      restore(key, stream);
      return;
    }
    for (Rebuild steps = Rebuild.of(key, value); steps.hasNext(); ) {
      for (Effect command : steps.next()) {
        send(command);
      }
    }
  }

  /** Only RESTORE can set when a consumer was last seen. */
  private void restore(Bytes key, StreamValue stream) throws IOException {
    // From version 9 a server has to guess a group's count, and an empty stream's first id.
    boolean plain = stream.size() > 0 && stream.groups().isEmpty();
    int version = Math.max(RdbWriter.exactVersion(stream), plain ? 0 : RdbWriter.PORTABLE_VERSION);
    send(Effect.of("RESTORE").and(key).and(0).and(DumpPayload.encode(stream, version)));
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
