package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import java.util.List;

/** Hears of every change to the keyspace. It must copy a key that it keeps. */
public interface KeyspaceListener {
  /** A command changed the key's value or lifetime, or removed it. */
  void changed(Database database, Bytes key);

  /** A command changed what WATCH and waiting clients do not see. */
  default void changedQuietly(Bytes key) {}

  /** The key is gone because its time was up, or to make room. */
  void dropped(Database database, Bytes key);

  /** These elements are gone because their time was up. The command would remove them too. */
  void fieldsExpired(Database database, Bytes key, String command, List<Bytes> fields);

  /** Called both before and after all of a database's contents are flushed or swapped. */
  void replaced(Database database);

  void announce(Database database, Bytes key, KeyEvent event);
}
