package dev.vesper.keyspace;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Moves the entries out of sparse pages, a few at a time, so that those pages can be freed. */
final class Compactor {
  private static final int BYTES_PER_STEP = 64 * 1024;

  /** A page being emptied, and how far that has come. */
  private record Job(EntryStore store, Page page, int at) {}

  private final List<Database> databases;
  private @Nullable Job job;

  Compactor(List<Database> databases) {
    this.databases = databases;
  }

  /** False if there was nothing to do. */
  boolean step() {
    Job current = job == null || job.store().isReleased() ? nextJob() : job;
    if (current == null) {
      job = null;
      return false;
    }
    Page page = current.page();
    int at = current.at();
    for (; at < page.end() && at - current.at() < BYTES_PER_STEP; at += page.slotSize) {
      if (page.isLive(at)) {
        current.store().relocate(Pages.address(page, at));
      }
    }
    job = page.live() == 0 ? null : new Job(current.store(), page, at);
    return true;
  }

  private @Nullable Job nextJob() {
    for (Database database : databases) {
      Page page = database.size() == 0 ? null : database.contents.store.pages.retireSparsePage();
      if (page != null) {
        return new Job(database.contents.store, page, 0);
      }
    }
    return null;
  }
}
