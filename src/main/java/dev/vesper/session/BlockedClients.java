package dev.vesper.session;

import dev.vesper.bytes.Bytes;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.type.Value;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Who waits for which keys, in their order of arrival, and until when. */
public final class BlockedClients {
  private static final Comparator<Waiter> BY_ARRIVAL = Comparator.comparingLong(w -> w.arrival);
  private static final Comparator<Waiter> BY_DEADLINE =
      Comparator.<Waiter>comparingLong(w -> w.condition().deadline()).thenComparing(BY_ARRIVAL);

  /** The waiters for one key. */
  private static final class Line {
    final DatabaseKey key;
    final NavigableSet<Waiter> waiters = new TreeSet<>(BY_ARRIVAL);
    int wakeOnLoss;

    Line(DatabaseKey key) {
      this.key = key;
    }
  }

  private final Map<DatabaseKey, Line> lines = new HashMap<>();
  private final Set<Line> ready = new LinkedHashSet<>();
  private final NavigableSet<Waiter> all = new TreeSet<>(BY_DEADLINE);
  private final Set<Waiter> onTicks = new LinkedHashSet<>();
  private long arrivals;

  public void block(Session session, Wait wait, Bytes[] command) {
    Waiter waiter = new Waiter(session, wait, command, arrivals++);
    session.waiter = waiter;
    all.add(waiter);
    if (waiter.condition().wakesOnTicks()) {
      onTicks.add(waiter);
    }
    session.account().charge(waiter.weight());
    for (Bytes key : wait.keys()) {
      Line line = lines.computeIfAbsent(new DatabaseKey(waiter.database, key.copy()), Line::new);
      if (line.waiters.add(waiter) && wait.wakesOnLoss()) {
        line.wakeOnLoss++;
      }
    }
  }

  public void unblock(Session session) {
    Waiter waiter = session.waiter;
    if (waiter == null) {
      return;
    }
    session.waiter = null;
    all.remove(waiter);
    onTicks.remove(waiter);
    session.account().release(waiter.weight());
    for (Bytes key : waiter.condition().keys()) {
      Line line = lines.get(new DatabaseKey(waiter.database, key));
      if (line != null && line.waiters.remove(waiter)) {
        line.wakeOnLoss -= waiter.condition().wakesOnLoss() ? 1 : 0;
        if (line.waiters.isEmpty()) {
          lines.remove(line.key);
        }
      }
    }
  }

  /** The key's waiters should have another look once the current command is over. */
  public void signal(Database database, Bytes key) {
    Line line = lines.isEmpty() ? null : lines.get(new DatabaseKey(database.index(), key));
    if (line != null) {
      ready.add(line);
    }
  }

  public void signalAll(Database database) {
    for (Line line : lines.values()) {
      if (line.key.database() == database.index()) {
        ready.add(line);
      }
    }
  }

  /** Those who wait for time too should have another look. */
  public void signalTick() {
    for (Waiter waiter : onTicks) {
      Line line = lines.get(new DatabaseKey(waiter.database, waiter.condition().keys().get(0)));
      if (line != null) {
        ready.add(line);
      }
    }
  }

  public boolean hasSignals() {
    return !ready.isEmpty();
  }

  /** Retries the waiters of signalled keys, also of those that the retries signal in turn. */
  public void serve(Keyspace keyspace, Consumer<Waiter> retry) {
    while (!ready.isEmpty()) {
      Iterator<Line> first = ready.iterator();
      Line line = first.next();
      first.remove();
      serve(line, keyspace.database(line.key.database()), retry);
    }
  }

  private static void serve(Line line, Database database, Consumer<Waiter> retry) {
    Waiter waiter = line.waiters.isEmpty() ? null : line.waiters.first();
    for (; waiter != null; waiter = line.waiters.higher(waiter)) {
      Value value = database.peek(line.key.key());
      if (value == null && line.wakeOnLoss == 0) {
        return;
      }
      Wait wait = waiter.condition();
      if (wait.wakesOnLoss() || (value != null && value.type() == wait.type())) {
        retry.accept(waiter);
      }
    }
  }

  public long nextDeadline() {
    return all.isEmpty() ? Value.NEVER : all.first().condition().deadline();
  }

  /** A waiter whose time is up. */
  public @Nullable Waiter overdue(long now) {
    return nextDeadline() < now ? all.first() : null;
  }

  /** A copy. */
  public List<Waiter> all() {
    return List.copyOf(all);
  }

  public int size() {
    return all.size();
  }

  public long countWithDeadline() {
    return all.stream().filter(waiter -> waiter.condition().deadline() != Value.NEVER).count();
  }

  public int keyCount() {
    return lines.size();
  }

  public long countKeysThatWakeOnLoss() {
    return lines.values().stream().filter(line -> line.wakeOnLoss > 0).count();
  }
}
