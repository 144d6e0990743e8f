package dev.vesper.persistence.load;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Config;
import dev.vesper.config.settings.DataSettings;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.memory.Meter;
import dev.vesper.persistence.load.Delivery.Progress;
import dev.vesper.rdb.RdbReader;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.rdb.ValueFormats;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One file being read: RDB data, commands, or the one and then the other. */
final class DataFile implements Closeable {
  private static final int MOST_ITEMS = 2048;
  private static final int MOST_BYTES = 512 * 1024;
  private static final Bytes[] SELECT_FIRST = {Bytes.of("SELECT"), Bytes.of(0)};

  private final Path path;
  private final Source source;
  private final int databases;
  private final long size;
  private final Meter meter;
  private final InputStream in;
  private @Nullable RdbReader rdb;
  private @Nullable LogReader log;
  private boolean started;
  private boolean ended;

  DataFile(Path path, Source source, Config config, ValueFormats formats, Meter meter)
      throws IOException {
    this.meter = meter;
    this.path = path;
    this.source = source;
    this.databases = config.get(GeneralSettings.DATABASES);
    this.size = Files.size(path);
    this.in = new BufferedInputStream(Files.newInputStream(path), 16);
    try {
      if (!source.isLog() || beginsAsRdb(in)) {
        boolean skipModules = config.get(PersistenceSettings.RDB_SKIP_MODULE_KEYS);
        boolean checksum = config.get(PersistenceSettings.RDBCHECKSUM);
        rdb =
            new RdbReader(
                in,
                size,
                formats,
                new RdbReader.Options(DataSettings.limits(config), skipModules, checksum));
        rdb.setMeter(meter);
      } else {
        log = new LogReader(in, 0, size, meter);
      }
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  private static boolean beginsAsRdb(InputStream in) throws IOException {
    in.mark(5);
    Bytes start = Bytes.wrap(in.readNBytes(5));
    in.reset();
    return start.is("redis") || start.is("valke");
  }

  long size() {
    return size;
  }

  /** Once all is read: the length without a tail that was cut short. */
  long intactLength() {
    return log == null ? size : log.intactLength();
  }

  /** The next part, or null at the end. So many bytes of other files came before this one. */
  @Nullable Delivery next(long before, long total) throws IOException {
    if (rdb != null) {
      RdbReader reader = rdb;
      List<RdbRecord> records = records(reader);
      return new Delivery.Records(
          path,
          reader.offset(),
          records,
          source != Source.SNAPSHOT,
          new Progress(before + reader.offset(), total));
    }
    if (log == null) {
      return null;
    }
    List<Bytes[]> commands = new ArrayList<>();
    List<Long> offsets = new ArrayList<>();
    if (!started) {
      started = true;
      commands.add(SELECT_FIRST);
      offsets.add(0L);
    }
    long end = log.intactLength() + MOST_BYTES;
    while (!ended
        && commands.size() < MOST_ITEMS
        && (log.intactLength() < end || commands.isEmpty())) {
      ended = !log.read(commands, offsets);
    }
    return commands.isEmpty()
        ? null
        : new Delivery.Commands(
            path, commands, offsets, new Progress(before + log.intactLength(), total));
  }

  private List<RdbRecord> records(RdbReader reader) throws IOException {
    List<RdbRecord> records = new ArrayList<>(MOST_ITEMS);
    try {
      read(reader, records);
      return records;
    } catch (IOException | RuntimeException | Error e) {
      records.forEach(RdbRecord::release);
      throw e;
    }
  }

  private void read(RdbReader reader, List<RdbRecord> records) throws IOException {
    // A little of the file may expand to more than there is room for beside the data.
    for (long end = reader.expandedOffset() + MOST_BYTES;
        records.size() < MOST_ITEMS && reader.expandedOffset() < end; ) {
      RdbRecord record = reader.next();
      if (record == null) {
        rdb = null;
        if (source.isLog()) {
          InputStream unread = new ByteArrayInputStream(reader.unread().toArray());
          log = new LogReader(new SequenceInputStream(unread, in), reader.offset(), size, meter);
        }
        break;
      }
      records.add(record);
      if (record instanceof RdbRecord.Entry entry && entry.db() >= databases) {
        throw new IOException(
            "at offset "
                + reader.offset()
                + " it has a key in database "
                + entry.db()
                + ", and the setting databases is only "
                + databases);
      }
      // A delivery that fails is lost whole, and the facts must not go with a key that has no room.
      if (source == Source.MASTER && record instanceof RdbRecord.Aux) {
        break;
      }
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
