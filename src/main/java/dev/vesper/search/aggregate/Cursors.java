package dev.vesper.search.aggregate;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.memory.Account;
import dev.vesper.search.index.Catalog;
import dev.vesper.search.index.Index;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The results that clients read a page at a time. Each is whole from the start. */
public final class Cursors {
  public static final int MOST_PER_INDEX = 128;

  private static final long SWEEP_MILLIS = 1000;

  private static final class Cursor {
    final Index index;
    final Rows rows;
    final long maxIdle;
    int pageSize;
    long readAt;

    Cursor(Index index, Rows rows, int pageSize, long maxIdle) {
      this.index = index;
      this.rows = rows;
      this.pageSize = pageSize;
      this.maxIdle = maxIdle;
    }
  }

  private final Catalog catalog;
  private final Account account;
  private final Map<Long, Cursor> open = new HashMap<>();
  private boolean sweeping;

  public Cursors(Catalog catalog, Account account) {
    this.catalog = catalog;
    this.account = account;
  }

  public long count(@Nullable Index index) {
    return open.values().stream().filter(each -> index == null || each.index.equals(index)).count();
  }

  void open(Call call, Index index, Rows rows, int pageSize, long maxIdle) {
    dropIdle();
    if (count(index) >= MOST_PER_INDEX) {
      throw CommandException.of(
          "INDEX_CURSOR_LIMIT of " + MOST_PER_INDEX + " has been reached for an index");
    }
    // They outlive their clients, so closing those would not bring the memory back.
    if (!open.isEmpty() && account.held() + rows.weight > account.budget().room()) {
      throw CommandException.of(
          "OOM open cursors hold half of the free memory; read them to the end, or FT.CURSOR DEL");
    }
    long id;
    do {
      id = call.random().nextLong(1, Integer.MAX_VALUE);
    } while (open.containsKey(id));
    account.require(rows.weight);
    open.put(id, new Cursor(index, rows, pageSize, maxIdle));
    sweepLater();
    try {
      page(call, id, Objects.requireNonNull(open.get(id)));
    } catch (RuntimeException refused) {
      // The client has not learnt the id.
      close(id);
      throw refused;
    }
  }

  /** A count of zero keeps the size of its pages. */
  public void read(Call call, Index index, long id, int count) {
    Cursor cursor = find(index, id, "Cursor not found, id: " + id);
    cursor.pageSize = count > 0 ? count : cursor.pageSize;
    page(call, id, cursor);
  }

  public void delete(Index index, long id) {
    find(index, id, "Cursor does not exist");
    close(id);
  }

  private Cursor find(Index index, long id, String error) {
    dropIdle();
    Cursor cursor = open.get(id);
    if (cursor == null || !cursor.index.equals(index)) {
      throw CommandException.of(error);
    }
    return cursor;
  }

  private void page(Call call, long id, Cursor cursor) {
    cursor.readAt = call.now();
    call.reply().array(2);
    boolean more = cursor.rows.write(call.reply(), cursor.pageSize);
    call.reply().integer(more ? id : 0);
    if (!more) {
      close(id);
    }
  }

  private void close(long id) {
    account.release(Objects.requireNonNull(open.remove(id)).rows.weight);
  }

  private void dropIdle() {
    long now = catalog.data().keyspace().now();
    open.entrySet().stream()
        .filter(
            each ->
                now - each.getValue().readAt > each.getValue().maxIdle
                    || !each.getValue()
                        .index
                        .equals(catalog.find(each.getValue().index.definition().name())))
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::close);
  }

  private void sweepLater() {
    if (!sweeping && !open.isEmpty()) {
      sweeping = true;
      catalog
          .data()
          .loop()
          .after(
              SWEEP_MILLIS,
              () -> {
                sweeping = false;
                dropIdle();
                sweepLater();
              });
    }
  }
}
