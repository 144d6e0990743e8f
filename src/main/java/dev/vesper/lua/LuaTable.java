package dev.vesper.lua;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A table. Nothing here consults a metatable, or heeds that the table is read-only.
 *
 * <p>The keys from 1 up to some size live in an array, which is kept more than half full as in Lua
 * 5.1, so that {@code #} mostly finds the same border when there are holes. Other keys are entries
 * in the order of their insertion, chained from hash buckets. A removed entry keeps its key until
 * the next rebuild, so a traversal can go on from it. A position counts through both parts.
 */
public final class LuaTable extends Reference {
  public static final String READ_ONLY = "Attempt to modify a readonly table";

  static final int HINTS = 256;

  private static final Object[] NO_VALUES = {};
  private static final int[] NO_LINKS = {};
  private static final Double ZERO = 0.0;

  private @Nullable Object[] items = NO_VALUES;
  private int itemCount;

  /** Each key, and then its value. */
  private @Nullable Object[] entries = NO_VALUES;

  /** For each bucket its first entry, and then for each entry the next; 0 or an index plus 1. */
  private int[] links = NO_LINKS;

  private int entryCount;
  private @Nullable LuaTable metatable;
  private boolean readOnly;

  public LuaTable() {}

  public LuaTable(int itemRoom, int entryRoom) {
    if (itemRoom > 0) {
      items = new Object[itemRoom];
    }
    allocateEntries(entryRoom);
  }

  /** A list, which takes the array over. */
  public static LuaTable of(@Nullable Object[] values) {
    LuaTable table = new LuaTable();
    table.items = values;
    for (Object value : values) {
      table.itemCount += value == null ? 0 : 1;
    }
    return table;
  }

  public @Nullable LuaTable metatable() {
    return metatable;
  }

  public void setMetatable(@Nullable LuaTable table) {
    metatable = table;
  }

  public boolean isReadOnly() {
    return readOnly;
  }

  /** Whether an assignment to it is no more than {@link #set}. */
  boolean isPlain() {
    return metatable == null && !readOnly;
  }

  /** For a builtin that is about to change the table. */
  public void checkWritable() {
    if (readOnly) {
      throw LuaError.of(READ_ONLY);
    }
  }

  /** Makes the table read-only to scripts, with its metatable and all the tables in it. */
  public LuaTable freeze() {
    if (!readOnly) {
      readOnly = true;
      if (metatable != null) {
        metatable.freeze();
      }
      for (int at = next(0); at >= 0; at = next(at + 1)) {
        if (valueAt(at) instanceof LuaTable inner) {
          inner.freeze();
        }
      }
    }
    return this;
  }

  /** Whether the key belongs in the array, where its position is one less. */
  boolean hasItemRoom(int index) {
    return index > 0 && index <= items.length;
  }

  public @Nullable Object item(int index) {
    if (hasItemRoom(index)) {
      return items[index - 1];
    }
    return entryCount == 0 ? null : valueOf(find((double) index));
  }

  public @Nullable Object field(String name) {
    return valueOf(findName(name));
  }

  /** Looks first where a name with this hash was last found, in whatever table. */
  @SuppressWarnings("ReferenceEquality")
  @Nullable Object field(String name, int[] hints) {
    int at = hints[name.hashCode() & (HINTS - 1)];
    return at < entries.length && entries[at] == name ? entries[at + 1] : learn(name, hints);
  }

  private @Nullable Object learn(String name, int[] hints) {
    int entry = findName(name);
    hints[name.hashCode() & (HINTS - 1)] = 2 * Math.max(0, entry);
    return valueOf(entry);
  }

  public @Nullable Object get(@Nullable Object key) {
    int item = itemIndex(key);
    if (item >= 0) {
      return items[item];
    }
    return key == null ? null : valueOf(find(normal(key)));
  }

  public void setItem(int index, @Nullable Object value) {
    if (hasItemRoom(index)) {
      replaceItem(index - 1, value);
    } else if (value != null && index == itemCount + 1 && entries.length == 0) {
      // A list that is full grows as a rebuild would have it.
      items = Arrays.copyOf(items, 1 << power(index));
      replaceItem(index - 1, value);
    } else {
      setEntry((double) index, value);
    }
  }

  public void set(@Nullable Object key, @Nullable Object value) {
    int index = natural(key);
    if (index > 0) {
      setItem(index, value);
    } else if (key == null) {
      throw new LuaError("table index is nil");
    } else if (key instanceof Double number && number.isNaN()) {
      throw new LuaError("table index is NaN");
    } else {
      setEntry(normal(key), value);
    }
  }

  private void setEntry(Object key, @Nullable Object value) {
    int entry = find(key);
    if (entry >= 0) {
      entries[2 * entry + 1] = value;
    } else if (value != null) {
      if (2 * entryCount == entries.length) {
        rebuild(key);
      }
      insert(key, value);
    }
  }

  /** For a key that is absent, and has room. */
  private void insert(Object key, Object value) {
    int item = itemIndex(key);
    if (item >= 0) {
      replaceItem(item, value);
    } else {
      append(key, value);
    }
  }

  /** A border: an index that has a value, or is 0, while the next has none. */
  public int length() {
    int size = items.length;
    if (size > 0 && items[size - 1] == null) {
      boolean dense = items[itemCount] == null && (itemCount == 0 || items[itemCount - 1] != null);
      return dense ? itemCount : borderBetween(0, size);
    }
    int present = size;
    int absent = size + 1;
    while (item(absent) != null) {
      present = absent;
      if (absent > Integer.MAX_VALUE / 2) {
        return firstBorder();
      }
      absent *= 2;
    }
    return borderBetween(present, absent);
  }

  /** The first position from this one on that has a value, or -1. */
  public int next(int from) {
    for (int at = from; at < positions(); at++) {
      if (valueAt(at) != null) {
        return at;
      }
    }
    return -1;
  }

  /** How many positions there are, with or without a value. */
  public int positions() {
    return items.length + entryCount;
  }

  /** Where a traversal goes on after this key; nil begins it. */
  public int positionAfter(@Nullable Object key) {
    int item = itemIndex(key);
    if (key == null || item >= 0) {
      return item + 1;
    }
    int entry = find(normal(key));
    if (entry < 0) {
      throw LuaError.of("invalid key to 'next'");
    }
    return items.length + entry + 1;
  }

  public Object keyAt(int position) {
    return position < items.length
        ? (Object) (position + 1.0)
        : Objects.requireNonNull(entries[2 * (position - items.length)]);
  }

  public @Nullable Object valueAt(int position) {
    return position < items.length ? items[position] : entries[2 * (position - items.length) + 1];
  }

  /** Makes room in the array for the keys up to this one. */
  void reserveItems(int size) {
    if (size > items.length) {
      resize(size, entryCount);
    }
  }

  private int firstBorder() {
    int border = 0;
    while (item(border + 1) != null) {
      border++;
    }
    return border;
  }

  private int borderBetween(int present, int absent) {
    while (absent - present > 1) {
      int middle = (present + absent) >>> 1;
      if (item(middle) == null) {
        absent = middle;
      } else {
        present = middle;
      }
    }
    return present;
  }

  private void replaceItem(int at, @Nullable Object value) {
    itemCount += (value == null ? 0 : 1) - (items[at] == null ? 0 : 1);
    items[at] = value;
  }

  /** The key as a positive int, or 0. */
  private static int natural(@Nullable Object key) {
    if (key instanceof Double number) {
      int whole = number.intValue();
      return whole > 0 && whole == number ? whole : 0;
    }
    return 0;
  }

  private int itemIndex(@Nullable Object key) {
    int index = natural(key);
    return index <= items.length ? index - 1 : -1;
  }

  /** The two zeros are one key. */
  private static Object normal(Object key) {
    return key instanceof Double number && number == 0 ? ZERO : key;
  }

  private @Nullable Object valueOf(int entry) {
    return entry < 0 ? null : entries[2 * entry + 1];
  }

  private int find(Object key) {
    if (key instanceof String name) {
      return findName(name);
    }
    int entry = firstEntry(key.hashCode());
    while (entry >= 0 && !key.equals(entries[2 * entry])) {
      entry = links[links.length / 2 + entry] - 1;
    }
    return entry;
  }

  /** Apart from {@link #find}, so that no call in it is virtual. */
  private int findName(String name) {
    int hash = name.hashCode();
    int entry = firstEntry(hash);
    while (entry >= 0 && !isName(entries[2 * entry], name, hash)) {
      entry = links[links.length / 2 + entry] - 1;
    }
    return entry;
  }

  @SuppressWarnings("ReferenceEquality") // Names in code are interned, and so mostly identical.
  private static boolean isName(@Nullable Object key, String name, int hash) {
    return key == name
        || (key instanceof String text && text.hashCode() == hash && text.equals(name));
  }

  private int firstEntry(int hash) {
    return entryCount == 0 ? -1 : links[bucket(hash)] - 1;
  }

  private int bucket(int hash) {
    long spread = Integer.toUnsignedLong(hash * 0x9E3779B9);
    return (int) ((spread * (links.length >> 1)) >>> Integer.SIZE);
  }

  private void append(Object key, Object value) {
    int bucket = bucket(key instanceof String name ? name.hashCode() : key.hashCode());
    entries[2 * entryCount] = key;
    entries[2 * entryCount + 1] = value;
    links[links.length / 2 + entryCount] = links[bucket];
    links[bucket] = ++entryCount;
  }

  private void allocateEntries(int room) {
    entries = room == 0 ? NO_VALUES : new Object[2 * room];
    links = room == 0 ? NO_LINKS : new int[2 * room];
    entryCount = 0;
  }

  /** Makes room for one more key. */
  private void rebuild(Object newKey) {
    int size = natural(newKey) > 0 ? bestItemRoom(natural(newKey)) : items.length;
    int staying = natural(newKey) > 0 && natural(newKey) <= size ? 0 : 1;
    for (int at = next(Math.min(size, items.length)); at >= 0; at = next(at + 1)) {
      int index = natural(keyAt(at));
      staying += index > 0 && index <= size ? 0 : 1;
    }
    // The slack keeps a table whose keys come and go from being rebuilt for each of them.
    resize(size, staying <= 1 ? staying : Integer.highestOneBit(staying + staying / 4 - 1) * 2);
  }

  /** The largest power of two that more than half of the keys up to it would fill. */
  private int bestItemRoom(int newIndex) {
    int[] byPower = new int[Integer.SIZE];
    byPower[power(newIndex)]++;
    boolean mayShrink = itemCount < items.length / 4;
    if (!mayShrink && itemCount > 0) {
      byPower[power(items.length)] += itemCount;
    }
    for (int at = next(mayShrink ? 0 : items.length); at >= 0; at = next(at + 1)) {
      int index = natural(keyAt(at));
      if (index > 0) {
        byPower[power(index)]++;
      }
    }
    int best = mayShrink ? 0 : items.length;
    int keys = 0;
    for (int power = 0; power < Integer.SIZE - 2; power++) {
      keys += byPower[power];
      if (keys > (1 << power) / 2) {
        best = Math.max(best, 1 << power);
      }
    }
    return best;
  }

  private static int power(int index) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(index - 1);
  }

  private void resize(int itemRoom, int entryRoom) {
    @Nullable Object[] oldItems = items;
    @Nullable Object[] oldEntries = entries;
    int oldCount = entryCount;
    if (itemRoom != items.length) {
      items = Arrays.copyOf(items, itemRoom);
    }
    allocateEntries(entryRoom);
    for (int i = itemRoom; i < oldItems.length; i++) {
      if (oldItems[i] != null) {
        itemCount--;
        append(i + 1.0, oldItems[i]);
      }
    }
    for (int i = 0; i < oldCount; i++) {
      Object value = oldEntries[2 * i + 1];
      if (value != null) {
        insert(Objects.requireNonNull(oldEntries[2 * i]), value);
      }
    }
  }

  @Override
  String type() {
    return "table";
  }

  @Override
  long weigh(Memory memory) {
    memory.visit(metatable);
    memory.visitAll(items, items.length);
    memory.visitAll(entries, 2 * entryCount);
    return 80 + 4L * items.length + 8L * entries.length;
  }
}
