package dev.vesper.keyspace;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.ExpiringElements;
import dev.vesper.type.Value;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Removes what has outlived its time from one database, on a lookup or in the background. */
final class Expiry {
  private static final int WORK_PER_STEP = 2048;
  private static final int FIELDS_PER_STEP = 1024;

  private final Keyspace keyspace;
  private final Database database;
  private int nextPage;

  /** The entries looked at and the fields removed in this step. */
  private int work;

  Expiry(Keyspace keyspace, Database database) {
    this.keyspace = keyspace;
    this.database = database;
  }

  /** Sweeps a little, going round the pages. False if nothing was due. */
  boolean step() {
    Page page = duePage(nextPage);
    if (page == null) {
      page = duePage(0);
    }
    if (page == null) {
      return false;
    }
    Page due = page;
    work = 0;
    due.visitDeadlines(0, keyspace.cutoff(), () -> work < WORK_PER_STEP, at -> visit(due, at));
    nextPage = work < WORK_PER_STEP ? due.id + 1 : due.id;
    return true;
  }

  private @Nullable Page duePage(int from) {
    Pages pages = database.contents.store.pages;
    Page page = database.size() == 0 ? null : pages.from(from);
    while (page != null && !keyspace.isPast(page.earliestDeadline())) {
      page = pages.from(page.id + 1);
    }
    return page;
  }

  private long visit(Page page, int at) {
    long address = Pages.address(page, at);
    work++;
    if (keyspace.isPast(database.contents.store.deadline(address))) {
      expire(address, FIELDS_PER_STEP);
    }
    return page.isLive(at) ? database.contents.store.deadline(address) : Value.NEVER;
  }

  /** Removes the entry if it is due, or else up to so many of its fields that are. */
  void expire(long address, int fieldLimit) {
    keyspace.selfContained(() -> remove(address, fieldLimit));
  }

  private void remove(long address, int fieldLimit) {
    EntryStore store = database.contents.store;
    Bytes key = store.key(address).copy();
    int tag = store.table.tag(key);
    if (keyspace.isPast(store.expireAt(address))) {
      store.remove(tag, address);
      keyspace.countExpired(1, 0);
      database.contents.recount();
      keyspace.listener().dropped(database, key, KeyEvent.EXPIRED);
      database.announce(key, KeyEvent.EXPIRED);
    } else {
      expireFields(address, tag, key, fieldLimit);
    }
  }

  private void expireFields(long address, int tag, Bytes key, int limit) {
    EntryStore store = database.contents.store;
    store.preserve(address);
    ExpiringElements value = (ExpiringElements) store.value(address);
    KeyEvent event = KeyEvent.of(value.type(), value.expiryEvent(), KeyEvent.Kind.REMOVAL);
    String removal = value.removalCommand();
    List<Bytes> fields = new ArrayList<>();
    value.removeExpired(keyspace.cutoff() - 1, limit, fields::add);
    boolean emptied = value.isVoid();
    if (emptied) {
      store.remove(tag, address);
    } else {
      store.put(
          address, tag, key, value, store.expireAt(address), Entry.access(store.header(address)));
    }
    work += fields.size();
    keyspace.countExpired(0, fields.size());
    database.contents.recount();
    keyspace.listener().fieldsExpired(database, key, event, removal, fields);
    database.announce(key, event.about(fields));
    if (emptied) {
      database.announce(key, KeyEvent.DEL);
    }
  }
}
