package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.keyspace.Database;
import dev.vesper.rdb.AuxFormat;
import java.util.List;

/** What an extension keeps beside the keys, and has saved, copied and reset with them. */
public interface ModuleState {
  AuxFormat format();

  /** The commands that make it from nothing. */
  List<List<Bytes>> commands();

  /** The commands that remove it, and leave the keys. */
  List<List<Bytes>> removal();

  /** Adds what a file holds. Its keys follow, unannounced, until {@link #loaded()}. */
  void load(List<List<Bytes>> commands);

  void loaded();

  /** A key has come from another shard, of which the write path hears nothing. */
  void arrived(Database database, Bytes key);

  void clear();
}
