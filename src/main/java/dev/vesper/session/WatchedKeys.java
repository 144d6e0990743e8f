package dev.vesper.session;

import dev.vesper.bytes.Bytes;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who has WATCHed which keys. */
public final class WatchedKeys {
  private final Map<DatabaseKey, Set<Session>> watchers = new HashMap<>();
  private final Map<Session, List<DatabaseKey>> watched = new HashMap<>();

  public void watch(Session session, Database database, Bytes key) {
    // A key that is already past its time goes now, so that its going is no change later.
    database.contains(key);
    DatabaseKey kept = new DatabaseKey(database.index(), key.copy());
    if (watchers.computeIfAbsent(kept, k -> new HashSet<>()).add(session)) {
      watched.computeIfAbsent(session, s -> new ArrayList<>()).add(kept);
      session.account().charge(Session.weightOfName(key));
    }
  }

  public void unwatch(Session session) {
    session.watchBroken = false;
    for (DatabaseKey key : keysOf(session)) {
      session.account().release(Session.weightOfName(key.key()));
      watchers.computeIfPresent(
          key, (k, sessions) -> sessions.remove(session) && sessions.isEmpty() ? null : sessions);
    }
    watched.remove(session);
  }

  /** Whether a key that the session watches has changed or expired. */
  public boolean isBroken(Session session, Keyspace keyspace) {
    for (DatabaseKey key : keysOf(session)) {
      keyspace.database(key.database()).contains(key.key());
    }
    return session.watchBroken;
  }

  public void touch(Database database, Bytes key) {
    if (!watchers.isEmpty()) {
      breakAll(watchers.getOrDefault(new DatabaseKey(database.index(), key), Set.of()));
    }
  }

  /** Touches each watched key that the database holds. */
  public void touchAll(Database database) {
    watchers.forEach(
        (key, sessions) -> {
          if (key.database() == database.index() && database.holds(key.key())) {
            breakAll(sessions);
          }
        });
  }

  public List<DatabaseKey> keysOf(Session session) {
    return watched.getOrDefault(session, List.of());
  }

  public int keyCount() {
    return watchers.size();
  }

  public int sessionCount() {
    return watched.size();
  }

  private static void breakAll(Set<Session> sessions) {
    for (Session session : sessions) {
      session.watchBroken = true;
    }
  }
}
