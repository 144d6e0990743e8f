package dev.vesper.cli.rdb;

import dev.vesper.command.Effect;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Bytes;
import dev.vesper.type.Doubles;
import dev.vesper.type.HashField;
import dev.vesper.type.HashValue;
import dev.vesper.type.ListValue;
import dev.vesper.type.SetValue;
import dev.vesper.type.SortedSetValue;
import dev.vesper.type.StringValue;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import dev.vesper.type.stream.StreamValue;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;

/** The commands that make each key anew, whatever the server held under its name. */
final class RespCommands implements ExportFormat {
  /** Safely below the 512 MB that a server takes in one argument. */
  static final long LARGEST_RESTORED = 256 << 20;

  private static final int MOST_WORDS = 1000;
  private static final int MOST_BYTES = 1 << 20;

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
    if (value.type() != ValueType.STRING) {
      send(Effect.of("DEL").and(key));
    }
    switch (value.type()) {
      case STRING -> send(Effect.of("SET").and(key).and(((StringValue) value).bytes()));
      case LIST -> inBatches("RPUSH", key, (ListValue) value, List::of);
      case SET -> inBatches("SADD", key, (SetValue) value, List::of);
      case SORTED_SET ->
          inBatches(
              "ZADD",
              key,
              (SortedSetValue) value,
              each -> List.of(Doubles.format(each.score()), each.member()));
      case HASH -> hash(key, (HashValue) value);
      case STREAM -> stream(key, (StreamValue) value);
    }
    if (entry.expireAt() != Value.NEVER) {
      send(Effect.of("PEXPIREAT").and(key).and(entry.expireAt()));
    }
  }

  private void hash(Bytes key, HashValue hash) throws IOException {
    inBatches("HSET", key, hash, field -> List.of(field.name(), field.value()));
    for (HashField field : hash) {
      if (field.expireAt() != Value.NEVER) {
        send(
            Effect.of("HPEXPIREAT")
                .and(key)
                .and(field.expireAt())
                .and("FIELDS")
                .and(1)
                .and(field.name()));
      }
    }
  }

  /** Only RESTORE can set when a consumer was last seen. */
  private void stream(Bytes key, StreamValue stream) throws IOException {
    if (stream.memoryUsage() <= largestRestored) {
      // From version 9 a server has to guess a group's count, and an empty stream's first id.
      boolean plain = stream.size() > 0 && stream.groups().isEmpty();
      int version =
          Math.max(RdbWriter.exactVersion(stream), plain ? 0 : RdbWriter.PORTABLE_VERSION);
      send(Effect.of("RESTORE").and(key).and(0).and(DumpPayload.encode(stream, version)));
    } else {
      new LargeStream(this, key, stream).send();
    }
  }

  private <T> void inBatches(
      String command, Bytes key, Iterable<T> items, Function<T, List<Bytes>> toWords)
      throws IOException {
    for (Iterator<T> rest = items.iterator(); rest.hasNext(); ) {
      List<Bytes> words = new ArrayList<>(List.of(Bytes.of(command), key));
      for (long bytes = 0; rest.hasNext() && words.size() < MOST_WORDS && bytes < MOST_BYTES; ) {
        for (Bytes word : toWords.apply(rest.next())) {
          words.add(word);
          bytes += word.length();
        }
      }
      send(words);
    }
  }

  void send(Effect command) throws IOException {
    send(command.words());
  }

  private void send(List<Bytes> words) throws IOException {
    encoder.bulks(words);
    for (Bytes part : encoder.drain()) {
      out.write(part.array(), part.offset(), part.length());
    }
  }

  @Override
  public void close() throws IOException {
    out.flush();
  }
}
