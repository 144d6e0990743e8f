package dev.vesper.pubsub;

import dev.vesper.bytes.Bytes;
import dev.vesper.session.Session;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who is subscribed to what, for one kind of name: channels, patterns or shard channels. */
public final class Subscriptions {
  private final Map<Bytes, Set<Session>> byName = new LinkedHashMap<>();
  private final Map<Session, Set<Bytes>> bySession = new HashMap<>();

  public void add(Session session, Bytes name) {
    Bytes kept = name.copy();
    if (bySession.computeIfAbsent(session, s -> new LinkedHashSet<>()).add(kept)) {
      byName.computeIfAbsent(kept, n -> new LinkedHashSet<>()).add(session);
      session.countSubscriptions(1);
      session.account().charge(Session.weightOfName(name));
    }
  }

  public void remove(Session session, Bytes name) {
    if (remove(bySession, session, name)) {
      remove(byName, name, session);
      session.countSubscriptions(-1);
      session.account().release(Session.weightOfName(name));
    }
  }

  private static <K, V> boolean remove(Map<K, Set<V>> map, K key, V member) {
    Set<V> members = map.get(key);
    if (members == null || !members.remove(member)) {
      return false;
    }
    if (members.isEmpty()) {
      map.remove(key);
    }
    return true;
  }

  void removeAll(Session session) {
    namesOf(session).forEach(name -> remove(session, name));
  }

  /** A copy of the session's names, oldest first. */
  public List<Bytes> namesOf(Session session) {
    return List.copyOf(bySession.getOrDefault(session, Set.of()));
  }

  public int countOf(Session session) {
    return bySession.getOrDefault(session, Set.of()).size();
  }

  /** The names that have a subscriber. */
  public Set<Bytes> names() {
    return byName.keySet();
  }

  public Set<Session> subscribers(Bytes name) {
    return byName.getOrDefault(name, Set.of());
  }
}
