package dev.vesper.persistence.snapshot;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.command.ModuleStates;
import dev.vesper.command.Version;
import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.keyspace.SnapshotBatch;
import dev.vesper.persistence.disk.AtomicFile;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.rdb.Format;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormats;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One RDB file being written. It is made on the storage thread, at the moment of the snapshot, and
 * then belongs to the disk thread.
 */
final class SnapshotFile {
  private record Size(int database, long keys, long volatileKeys) {}

  private static final long LONGEST_NAP_NANOS = 10_000_000;

  private final Map<String, Object> facts = new LinkedHashMap<>();
  private final List<Size> sizes = new ArrayList<>();
  private final List<Bytes> libraries;
  private final List<RdbRecord.ModuleAux> modules;
  private final boolean withKeys;
  private final ValueFormats formats;
  private final RdbWriter.Options options;
  private final Config config;
  private long keys;
  private @Nullable AtomicFile file;
  private @Nullable RdbWriter writer;
  private volatile boolean abandoned;

  SnapshotFile(
      Config config,
      ValueFormats formats,
      Keyspace keyspace,
      FunctionLibraries libraries,
      ModuleStates modules,
      Map<String, Object> moreFacts,
      boolean withKeys,
      boolean forValkey) {
    this.withKeys = withKeys;
    this.formats = formats;
    this.config = config;
    int needed = RdbWriter.PORTABLE_VERSION;
    for (Database db : keyspace.databases()) {
      if (withKeys && db.size() > 0) {
        sizes.add(new Size(db.index(), db.size(), db.volatileKeys()));
        needed =
            Math.max(needed, db.keysWithVolatileFields() > 0 ? Format.FIELD_EXPIRY_VERSION : 0);
        needed = Math.max(needed, Format.versionFor(keyspace.novelty(db)));
      }
    }
    int version = config.get(PersistenceSettings.RDB_VERSION);
    if (version == 0) {
      version = forValkey && needed == Format.FIELD_EXPIRY_VERSION ? Format.VALKEY_VERSION : needed;
    }
    options =
        new RdbWriter.Options(
            version,
            config.get(PersistenceSettings.RDBCOMPRESSION),
            config.get(PersistenceSettings.RDBCHECKSUM));
    this.libraries = libraries.sources();
    this.modules = withKeys ? modules.records() : List.of();
    facts.put("redis-ver", Version.REDIS);
    facts.put("redis-bits", 64);
    facts.put("ctime", keyspace.now() / 1000);
    facts.put("used-mem", keyspace.memoryUsage());
    facts.put("aof-base", 0);
    facts.put("vesper-ver", Version.VESPER);
    facts.putAll(moreFacts);
  }

  boolean takesKeys() {
    return withKeys;
  }

  void open(Disk disk, Path target) throws IOException {
    file = new AtomicFile(disk, target);
    RdbWriter out = new RdbWriter(untilAbandoned(file), formats, options);
    for (Map.Entry<String, Object> fact : facts.entrySet()) {
      out.aux(Bytes.of(fact.getKey()), Bytes.of(fact.getValue().toString()));
    }
    for (RdbRecord.ModuleAux module : modules) {
      out.moduleAux(module);
    }
    for (Bytes library : libraries) {
      out.function(library);
    }
    for (Size size : sizes) {
      out.sizeHint(size.database(), size.keys(), size.volatileKeys());
    }
    writer = out;
  }

  /** So that not even one huge value holds up a shutdown, or the freeing of memory. */
  private OutputStream untilAbandoned(OutputStream stream) {
    return new FilterOutputStream(stream) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        if (abandoned) {
          throw new IOException("the snapshot was given up");
        }
        out.write(bytes, offset, length);
      }
    };
  }

  void write(SnapshotBatch batch) throws IOException {
    RdbWriter out = writer;
    // After a failure the file has a hole, and must never be finished.
    writer = null;
    if (out != null && !abandoned) {
      batch.forEach(
          (database, key, value, expireAt) -> {
            out.entry(database, key, value, expireAt, -1, -1);
            pauseIfAsked();
          });
      writer = out;
    }
  }

  /** A change of the setting ends the pause. */
  private void pauseIfAsked() {
    int delay = keyDelay();
    if (delay > 0 || (delay < 0 && ++keys % delay == 0)) {
      long end = System.nanoTime() + Math.max(1, delay) * 1000L;
      for (long left; (left = end - System.nanoTime()) > 0 && !abandoned && keyDelay() == delay; ) {
        LockSupport.parkNanos(Math.min(left, LONGEST_NAP_NANOS));
      }
    }
  }

  private int keyDelay() {
    return config.get(PersistenceSettings.RDB_KEY_SAVE_DELAY);
  }

  /** Skips the batches that are still waiting. Any thread may ask. */
  void abandon() {
    abandoned = true;
  }

  /** Commits the file if it is whole, and otherwise removes it. */
  void close() throws IOException {
    try (AtomicFile closing = file) {
      if (closing != null && writer != null && !abandoned) {
        writer.finish();
        closing.commit();
      }
    }
  }
}
