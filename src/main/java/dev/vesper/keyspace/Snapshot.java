package dev.vesper.keyspace;

import dev.vesper.memory.Meter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * The keyspace as it was at one moment, delivered in batches while commands go on.
 *
 * <p>Every entry has a parity bit. Starting a snapshot flips what counts as current, so all entries
 * are owed to it at once. The walk copies and flips them a slice at a time, and a write does the
 * same first for the entry it is about to change. New entries are born current. With one bit there
 * can be one snapshot at a time, and even an abandoned one must be stepped to its end.
 */
public final class Snapshot {
  private final Deque<SnapshotWalk> walks = new ArrayDeque<>();

  Snapshot(List<Database> databases, Meter meter, Consumer<SnapshotBatch> sink) {
    for (Database database : databases) {
      if (database.size() > 0) {
        SnapshotWalk walk =
            new SnapshotWalk(database.index(), database.contents.store, meter, sink);
        database.contents.store.beginWalk(walk);
        walks.add(walk);
      }
    }
  }

  public boolean isDone() {
    return walks.isEmpty();
  }

  /** Walks about as much as one batch holds. */
  public void step() {
    if (!walks.isEmpty() && !walks.getFirst().step()) {
      walks.removeFirst();
    }
  }

  /** Delivers nothing more. */
  public void abandon() {
    walks.forEach(SnapshotWalk::abandon);
  }

  /** Ends at once, which only a keyspace that will take no other snapshot can afford. */
  void close() {
    abandon();
    walks.forEach(SnapshotWalk::end);
    walks.clear();
  }
}
