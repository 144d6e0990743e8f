package dev.vesper.keyspace;

import dev.vesper.type.Value;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One database's part of a {@link Snapshot}: a walk through its pages, in the order of memory. */
final class SnapshotWalk {
  private final int database;
  private final EntryStore store;
  private final Consumer<SnapshotBatch> sink;
  private @Nullable SnapshotBatch batch;
  private boolean abandoned;
  private @Nullable Page page;
  private int at;

  SnapshotWalk(int database, EntryStore store, Consumer<SnapshotBatch> sink) {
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
      batch = new SnapshotBatch(database, size);
    }
    batch.add(page, at, size, object == null ? null : object.copy());
  }

  /** Takes what is still owed in the next batch's worth of slots. False once there is none. */
  boolean step() {
    if (page == null || at >= page.end()) {
      page = store.pages.from(page == null ? 0 : page.id + 1);
      at = 0;
    }
    if (page == null) {
      flush();
      store.endWalk();
      return false;
    }
    for (int end = Math.min(page.end(), at + SnapshotBatch.CAPACITY);
        at < end;
        at += page.slotSize) {
      if (page.isLive(at)) {
        store.preserve(Pages.address(page, at));
      }
    }
    return true;
  }

  void abandon() {
    abandoned = true;
    batch = null;
  }

  private void flush() {
    if (batch != null) {
      sink.accept(batch);
      batch = null;
    }
  }
}
