package dev.vesper.keyspace;

import dev.vesper.memory.Meter;
import dev.vesper.type.Value;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One database's part of a {@link Snapshot}: a walk through its pages, in the order of memory. */
final class SnapshotWalk {
  final Loans loans;
  private final Meter meter;
  private final int database;
  private final EntryStore store;
  private final Consumer<SnapshotBatch> sink;
  private @Nullable SnapshotBatch batch;
  private boolean abandoned;
  private @Nullable Page page;
  private int at;
  private long flushes;

  /** The size of the store, once the walk alone holds it. */
  private long inherited;

  SnapshotWalk(int database, EntryStore store, Meter meter, Consumer<SnapshotBatch> sink) {
    this.meter = meter;
    this.loans = new Loans(meter);
    this.database = database;
    this.store = store;
    this.sink = sink;
  }

  /** Copies an entry, with its value if that is an object, as it is now. */
  void take(byte[] page, int at, @Nullable Value object) {
    if (abandoned) {
      return;
    }
    int size = Entry.size(Entry.header(page, at));
    if (batch == null || !batch.hasRoom(size)) {
      flush();
      batch = new SnapshotBatch(database, size, store.packings, loans, meter);
    }
    batch.add(page, at, size, object);
  }

  void inherit(long bytes) {
    meter.charge(bytes - inherited);
    inherited = bytes;
  }

  /** Takes what is still owed in the next batch's worth of slots. False once there is none. */
  boolean step() {
    if (page == null || at >= page.end()) {
      page = store.pages.from(page == null ? 0 : page.id + 1);
      at = 0;
    }
    if (page == null) {
      end();
      return false;
    }
    long before = flushes;
    for (int end = Math.min(page.end(), at + SnapshotBatch.CAPACITY);
        at < end && flushes == before;
        at += page.slotSize) {
      if (page.isLive(at)) {
        store.preserve(Pages.address(page, at));
      }
    }
    return true;
  }

  void end() {
    flush();
    store.endWalk();
    inherit(0);
  }

  void abandon() {
    abandoned = true;
    if (batch != null) {
      batch.release();
      batch = null;
    }
  }

  private void flush() {
    if (batch != null) {
      flushes++;
      sink.accept(batch);
      batch = null;
    }
  }
}
