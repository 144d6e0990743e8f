package dev.vesper.persistence.load;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.command.Info;
import dev.vesper.command.ModuleStates;
import dev.vesper.config.StartupException;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.keyspace.Prefetch;
import dev.vesper.rdb.RdbRecord;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts the records of an RDB file in their places. */
final class RecordInserter {
  private static final Logger LOG = LoggerFactory.getLogger(RecordInserter.class);

  private final Keyspace keyspace;
  private final FunctionLibraries libraries;
  private final ModuleStates modules;
  private long keys;
  private long expired;

  /** How many of the present records have been stored, released or otherwise dealt with. */
  private int taken;

  RecordInserter(Keyspace keyspace, FunctionLibraries libraries, ModuleStates modules) {
    this.keyspace = keyspace;
    this.libraries = libraries;
    this.modules = modules;
  }

  /** Owns the records' values from now on, also if it fails. */
  void insert(List<RdbRecord> records, Database.View view) {
    taken = 0;
    try {
      insertAll(records, view);
    } finally {
      records.subList(taken, records.size()).forEach(RdbRecord::release);
    }
  }

  private void insertAll(List<RdbRecord> records, Database.View view) {
    for (int i = 0; i < records.size(); i++) {
      RdbRecord record = records.get(i);
      taken = i;
      if (record instanceof RdbRecord.Entry entry) {
        Database database = keyspace.database(entry.db()).as(view);
        if (i % Prefetch.WINDOW == 0) {
          prefetch(database, records.subList(i, Math.min(records.size(), i + Prefetch.WINDOW)));
        }
        insert(database, entry);
      } else if (record instanceof RdbRecord.SizeHint hint
          && hint.db() < keyspace.databases().size()) {
        keyspace.database(hint.db()).reserve(hint.keys());
      } else if (record instanceof RdbRecord.FunctionLibrary library) {
        libraries.load(library.code());
      } else if (record instanceof RdbRecord.ModuleAux aux) {
        modules.load(aux);
      } else if (record instanceof RdbRecord.Skipped skipped) {
        LOG.warn("While loading: {}.", skipped.warning());
      }
    }
    taken = records.size();
  }

  private static void prefetch(Database database, List<RdbRecord> records) {
    Prefetch prefetch = database.prefetch(records.size());
    for (RdbRecord record : records) {
      if (record instanceof RdbRecord.Entry entry) {
        prefetch.add(entry.key());
      }
    }
    prefetch.run();
  }

  private void insert(Database database, RdbRecord.Entry entry) {
    if (database.isPast(entry.expireAt())) {
      expired++;
      taken++;
      entry.release();
      return;
    }
    if (!database.load(
        entry.key(), entry.value(), entry.expireAt(), entry.idleSeconds(), entry.frequency())) {
      Bytes start = entry.key().slice(0, Math.min(64, entry.key().length()));
      throw new StartupException("it has the key " + start.quoted() + " twice");
    }
    keys++;
    taken++;
    if (database.isPast(entry.value().nextElementExpiry())) {
      // A lookup removes the fields that are due.
      database.contains(entry.key());
    }
  }

  void describe(Info.Fields fields) {
    fields.add("rdb_last_load_keys_expired", expired).add("rdb_last_load_keys_loaded", keys);
  }
}
