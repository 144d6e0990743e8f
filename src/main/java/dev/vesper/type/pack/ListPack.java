package dev.vesper.type.pack;

import static dev.vesper.type.MalformedValueException.check;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.table.NodeRing;

/**
 * A sequence of strings in one run of bytes, in the format that RDB files hold.
 *
 * <pre>
 * total bytes:4  count:2  entry ...  FF
 * </pre>
 *
 * <p>An entry is addressed by its position: the first is at {@link #FIRST}, and {@link #end()} is
 * just past the last. A change keeps the positions up to the one changed. Every string has exactly
 * one encoding (see {@link ListPackEntry}), so a search can reject most entries by their first
 * byte.
 */
public final class ListPack extends PackedBytes implements NodeRing.Node<ListPack> {
  public static final int FIRST = 6;
  public static final int NOT_FOUND = -1;

  /** No listpack is grown past this size, whatever the settings allow. */
  public static final int MAX_BYTES = 1 << 30;

  private static final int SMALLEST_UNPORTABLE = 16383;
  private static final int COUNT_AT = 4;
  private static final int UNCOUNTED = 0xffff;
  private static final byte TERMINATOR = (byte) 0xff;

  /** The most that an entry takes besides its text. */
  public static final int ENTRY_OVERHEAD = 10;

  /** A string to look for, with what its entry would be. */
  public record Needle(Bytes text, byte tag, boolean isInteger, long number) {
    public static Needle of(Bytes text) {
      long number = Integers.parse(text);
      boolean integer = Integers.isValid(number, text);
      int tag = integer ? ListPackEntry.integerTag(number) : ListPackEntry.stringTag(text.length());
      return new Needle(text, (byte) tag, integer, number);
    }
  }

  public ListPack() {
    this(64 - FIRST - 1);
  }

  /** An empty one, which takes entries of so many bytes without moving. */
  public ListPack(int room) {
    super(FIRST + room + 1);
    LittleEndian.putInt(array, 0, FIRST + 1);
    LittleEndian.putShort(array, COUNT_AT, (short) 0);
    array[FIRST] = TERMINATOR;
  }

  public ListPack(byte[] array, int offset, int capacity) {
    super(array, offset, capacity);
  }

  /** A copy of untrusted bytes, checked entry by entry. */
  public static ListPack parse(Bytes bytes) throws MalformedValueException {
    check(bytes.length() > FIRST, "a listpack is shorter than its header");
    byte[] array = bytes.toArray();
    ListPack pack = new ListPack(array, 0, array.length);
    check(pack.byteSize() == array.length, "a listpack's length is wrong");
    int end = pack.end();
    check(array[end] == TERMINATOR, "a listpack has no end mark");
    int count = 0;
    boolean canonical = true;
    for (int at = FIRST; at < end; count++) {
      int size = ListPackEntry.soundSize(array, at, end);
      check(size > 0, "a listpack has a damaged entry");
      canonical &= size == ListPackEntry.size(array, at) && ListPackEntry.isCanonical(array, at);
      at += size;
    }

    check(pack.count() == count || pack.count() == UNCOUNTED, "a listpack's count is wrong");
    pack.setHeader(array.length, count);
    return canonical ? pack : pack.reencoded();
  }

  /** Whether every server reads this sound listpack, since none of its entries has two forms. */
  public static boolean isPortable(Bytes pack) {
    int end = pack.length() < SMALLEST_UNPORTABLE ? 0 : pack.offset() + pack.length() - 1;
    for (int at = pack.offset() + FIRST; at < end; at += ListPackEntry.size(pack.array(), at)) {
      if (ListPackEntry.hasTwoForms(pack.array(), at)) {
        return false;
      }
    }
    return true;
  }

  private ListPack reencoded() {
    ListPack pack = new ListPack();
    for (int at = FIRST; at < end(); at += ListPackEntry.soundSize(array, at, end())) {
      pack.append(get(at));
    }
    return pack;
  }

  @Override
  public int byteSize() {
    return LittleEndian.getInt(array, offset);
  }

  /** The number of entries. The header can hold up to 65,534; more must be counted. */
  public int size() {
    return count() == UNCOUNTED ? countBetween(FIRST, end()) : count();
  }

  private int count() {
    return LittleEndian.getShort(array, offset + COUNT_AT) & 0xffff;
  }

  private int countBetween(int from, int to) {
    int count = 0;
    for (int at = from; at < to; at = next(at)) {
      count++;
    }
    return count;
  }

  public boolean isEmpty() {
    return end() == FIRST;
  }

  /** Whether this many more bytes keep it within {@link #MAX_BYTES}. */
  public boolean hasRoomFor(long bytes) {
    return byteSize() + bytes <= MAX_BYTES;
  }

  public int end() {
    return byteSize() - 1;
  }

  public int next(int position) {
    return position + ListPackEntry.size(array, offset + position);
  }

  public int previous(int position) {
    return position - ListPackEntry.sizeBefore(array, offset + position);
  }

  /** The position so many entries on, or back if the number is negative. */
  public int skip(int position, int entries) {
    for (; entries > 0; entries--) {
      position = next(position);
    }
    for (; entries < 0; entries++) {
      position = previous(position);
    }
    return position;
  }

  /** The position of the entry with the index, or the end for the index after the last. */
  public int seek(int index) {
    int count = count();
    return count == UNCOUNTED || index <= count / 2
        ? skip(FIRST, index)
        : skip(end(), index - count);
  }

  /** The entry as a string, until the next change. */
  public Bytes get(int position) {
    return isInteger(position)
        ? Bytes.of(integer(position))
        : ListPackEntry.string(array, offset + position);
  }

  public boolean isInteger(int position) {
    return ListPackEntry.isInteger(array[offset + position] & 0xff);
  }

  /** The value of an entry that {@link #isInteger}. */
  public long integer(int position) {
    return ListPackEntry.integer(array, offset + position);
  }

  /** Gives the entry as a string. */
  public void visit(int position, ByteSink sink) {
    int at = offset + position;
    int length = (array[at] & 0xff) - ListPackEntry.SHORT_STRING;
    if (length >= 0 && length < ListPackEntry.SHORT_STRING_LIMIT) {
      sink.accept(array, at + 1, length);
    } else {
      Bytes text = get(position);
      sink.accept(text.array(), text.offset(), text.length());
    }
  }

  /** Gives so many entries from the position on, each {@code stride} entries after the last. */
  public void visit(int position, int count, int stride, ByteSink sink) {
    for (int left = count; left > 0; left--) {
      visit(position, sink);
      position = stride == 1 ? next(position) : skip(position, left > 1 ? stride : 0);
    }
  }

  public boolean matches(int position, Needle needle) {
    int at = offset + position;
    return array[at] == needle.tag
        && (needle.isInteger
            ? ListPackEntry.integer(array, at) == needle.number
            : holds(at, needle.text));
  }

  /** The position of the text among every {@code stride}th entry, or {@link #NOT_FOUND}. */
  public int find(Bytes text, int stride) {
    Needle needle = Needle.of(text);
    for (int at = FIRST, end = end(); at < end; ) {
      if (matches(at, needle)) {
        return at;
      }
      at = next(at);
      if (stride > 1) {
        at = stride == 2 ? next(at) : skip(at, stride - 1);
      }
    }
    return NOT_FOUND;
  }

  /** Whether the entry at this index of the array, which has the text's tag, is the text. */
  private boolean holds(int at, Bytes text) {
    int length = text.length();
    if (length >= ListPackEntry.SHORT_STRING_LIMIT) {
      return ListPackEntry.string(array, at).equals(text);
    }
    // Names that are alike mostly differ at the end.
    return length == 0
        || (array[at + length] == (byte) text.at(length - 1)
            && text.equalsRange(array, at + 1, length));
  }

  /**
   * Checks that the entries form whole groups of {@code stride}, whose first entries all differ.
   */
  public void checkKeys(int stride) throws MalformedValueException {
    int size = size();
    check(size % stride == 0, "a listpack ends in the middle of an element");
    int[] seen = new int[Integer.highestOneBit(size / stride + 1) * 4];
    int mask = seen.length - 1;
    for (int at = FIRST; at < end(); at = skip(at, stride)) {
      Bytes entry = new Bytes(array, offset + at, next(at) - at);
      int slot = entry.hashCode() & mask;
      for (; seen[slot] != 0; slot = (slot + 1) & mask) {
        int other = seen[slot];
        check(
            !entry.equalsRange(array, offset + other, next(other) - other),
            "a listpack has a duplicate element");
      }
      seen[slot] = at;
    }
  }

  public void append(Bytes text) {
    insert(end(), text);
  }

  public void append(long number) {
    insert(end(), number);
  }

  /** Inserts before the position, and returns the position after the new entry. */
  public int insert(int position, Bytes text) {
    return write(position, 0, text);
  }

  public int insert(int position, long number) {
    return write(position, 0, number);
  }

  /** Replaces the entry, and returns the position after it. */
  public int replace(int position, Bytes text) {
    return write(position, next(position) - position, text);
  }

  public int replace(int position, long number) {
    return write(position, next(position) - position, number);
  }

  private int write(int position, int replacedBytes, Bytes text) {
    long number = Integers.parse(text);
    if (Integers.isValid(number, text)) {
      return write(position, replacedBytes, number);
    }
    Bytes source = stable(text);
    int size = ListPackEntry.sizeOfString(source.length());
    makeRoom(position, replacedBytes, size);
    ListPackEntry.write(source, array, offset + position);
    return position + size;
  }

  private int write(int position, int replacedBytes, long number) {
    int size = ListPackEntry.sizeOfInteger(number);
    makeRoom(position, replacedBytes, size);
    ListPackEntry.write(number, array, offset + position);
    return position + size;
  }

  private void makeRoom(int position, int replacedBytes, int size) {
    setHeader(splice(position, replacedBytes, size), count() + (replacedBytes == 0 ? 1 : 0));
  }

  /** Removes so many entries from the position on. */
  public void remove(int position, int entries) {
    int remaining = size() - entries;
    setHeader(splice(position, skip(position, entries) - position, 0), remaining);
  }

  /** Appends the entries of another listpack. */
  public void appendAll(ListPack other) {
    appendRange(other, FIRST, other.size());
  }

  /** Moves the entries from the position on to a new listpack. */
  public ListPack splitOff(int position) {
    int entries = countBetween(position, end());
    ListPack tail = new ListPack();
    tail.appendRange(this, position, entries);
    remove(position, entries);
    return tail;
  }

  private void appendRange(ListPack other, int from, int entries) {
    int at = end();
    int length = other.end() - from;
    setHeader(splice(at, 0, length), count() + entries);
    System.arraycopy(other.array, other.offset + from, array, offset + at, length);
  }

  private void setHeader(int byteSize, int count) {
    LittleEndian.putInt(array, offset, byteSize);
    LittleEndian.putShort(array, offset + COUNT_AT, (short) Math.min(count, UNCOUNTED));
  }

  @Override
  public ListPack copy() {
    return new ListPack(bytes().toArray(), 0, byteSize());
  }
}
