package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import java.util.List;

/** The keyspace's one outlet. */
public interface KeyspaceListener extends WriteListener {
  /** The key is gone by no command: its time was up, or it had to make room. */
  void dropped(Database database, Bytes key, KeyEvent event);

  /** These elements are gone because their time was up. The command would remove them too. */
  void fieldsExpired(
      Database database, Bytes key, KeyEvent event, String command, List<Bytes> fields);

  /** For keyspace notifications, which also tell of what is no change. */
  void announce(Database database, Bytes key, KeyEvent event);
}
