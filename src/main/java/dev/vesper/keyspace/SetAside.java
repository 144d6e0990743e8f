package dev.vesper.keyspace;

import dev.vesper.type.Value;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * What the databases held before a load that may fail. It is kept only as long as the heap can
 * spare it, and ends with either {@link #restore} or {@link #discard}.
 */
public final class SetAside {
  /** The values that need a release are held firmly, for when the collector takes the store. */
  private record Held(SoftReference<EntryStore> store, List<Value> toRelease) {}

  private final List<Database> databases;
  private final List<Held> held = new ArrayList<>();

  SetAside(List<Database> databases, Packings packings) {
    this.databases = databases;
    for (Database database : databases) {
      EntryStore store = database.contents.replace(new EntryStore(packings));
      held.add(new Held(new SoftReference<>(store), store.needingRelease()));
    }
  }

  /** Puts the contents back over what is there now. If any are gone, empties all and is false. */
  public boolean restore() {
    List<EntryStore> stores =
        held.stream().map(each -> each.store().get()).filter(Objects::nonNull).toList();
    if (stores.size() < databases.size()) {
      discard();
      databases.forEach(Database::flush);
      return false;
    }
    held.clear();
    databases.forEach(
        database -> database.contents.replace(stores.get(database.index())).release());
    return true;
  }

  public void discard() {
    for (Held each : held) {
      EntryStore store = each.store().get();
      if (store == null) {
        each.toRelease().forEach(Value::release);
      } else {
        store.release();
      }
    }
    held.clear();
  }
}
