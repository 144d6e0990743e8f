package dev.vesper.type.set;

import static dev.vesper.type.MalformedValueException.check;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Packing;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.pack.PackedBytes;
import java.util.Iterator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * A set of integers in ascending order, in the format that RDB files hold.
 *
 * <pre>
 * width:4  count:4  number:width ...
 * </pre>
 *
 * The width is 2, 4 or 8 bytes, and grows when a number needs it.
 */
final class IntSet extends PackedBytes implements MemberStore {
  private static final int COUNT_AT = 4;
  private static final int HEADER = 8;
  private static final int MAX_SIZE = ListPack.MAX_BYTES / Long.BYTES;

  IntSet() {
    this(new byte[HEADER], 0, HEADER);
    array[0] = Short.BYTES;
  }

  IntSet(byte[] array, int offset, int capacity) {
    super(array, offset, capacity);
  }

  /** A checked copy of untrusted bytes. */
  static IntSet parse(Bytes bytes) throws MalformedValueException {
    check(bytes.length() >= HEADER, "an intset is shorter than its header");
    IntSet set = new IntSet(bytes.toArray(), 0, bytes.length());
    int width = set.width();
    check(width == 2 || width == 4 || width == 8, "an intset has an unknown width");
    check(HEADER + (long) width * set.size() == bytes.length(), "an intset's length is wrong");
    for (int i = 1; i < set.size(); i++) {
      check(set.get(i - 1, width) < set.get(i, width), "an intset is out of order");
    }
    return set;
  }

  /** Of numbers in ascending order. */
  static IntSet of(long[] numbers) {
    int last = numbers.length - 1;
    int width = last < 0 ? Short.BYTES : Math.max(widthOf(numbers[0]), widthOf(numbers[last]));
    byte[] array = new byte[HEADER + width * numbers.length];
    array[0] = (byte) width;
    LittleEndian.putInt(array, COUNT_AT, numbers.length);
    IntSet set = new IntSet(array, 0, array.length);
    for (int i = 0; i <= last; i++) {
      set.put(i, width, numbers[i]);
    }
    return set;
  }

  /** Whether the limits allow an intset of so many numbers. */
  static boolean holds(long count, EncodingLimits limits) {
    return count <= Math.min(limits.setMaxIntsetEntries(), MAX_SIZE);
  }

  private static int widthOf(long number) {
    return number == (short) number ? 2 : number == (int) number ? 4 : 8;
  }

  long[] numbers() {
    long[] numbers = new long[size()];
    int width = width();
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = get(i, width);
    }
    return numbers;
  }

  @Override
  public void visitKeys(ByteSink sink) {
    byte[] digits = new byte[Integers.MAX_LENGTH];
    for (int i = 0, size = size(), width = width(); i < size; i++) {
      sink.accept(digits, 0, Integers.write(get(i, width), digits, 0));
    }
  }

  private int width() {
    return LittleEndian.getInt(array, offset);
  }

  @Override
  public int size() {
    return LittleEndian.getInt(array, offset + COUNT_AT);
  }

  @Override
  public int byteSize() {
    return HEADER + width() * size();
  }

  @Override
  public boolean contains(Bytes member) {
    return indexOf(member) >= 0;
  }

  @Override
  public boolean accepts(Bytes member, EncodingLimits limits) {
    return holds(size() + 1L, limits) && Integers.isInteger(member);
  }

  @Override
  public boolean add(Bytes member) {
    long number = Integers.parse(member);
    int found = search(number);
    if (found >= 0) {
      return false;
    }
    int needed = widthOf(number);
    if (needed > width()) {
      widen(needed);
    }
    int width = width();
    splice(HEADER + ~found * width, 0, width);
    put(~found, width, number);
    LittleEndian.putInt(array, offset + COUNT_AT, size() + 1);
    return true;
  }

  @Override
  public boolean remove(Bytes member) {
    int index = indexOf(member);
    if (index >= 0) {
      splice(HEADER + index * width(), width(), 0);
      LittleEndian.putInt(array, offset + COUNT_AT, size() - 1);
    }
    return index >= 0;
  }

  /** The length of the longest member as text. */
  int longestMember() {
    return size() == 0 ? 0 : Math.max(member(0).length(), member(size() - 1).length());
  }

  private int indexOf(Bytes member) {
    long number = Integers.parse(member);
    return Integers.isValid(number, member) ? search(number) : -1;
  }

  /** The number's index, or the complement of the index it would have. */
  private int search(long number) {
    int width = width();
    int low = 0;
    int high = size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      long found = get(middle, width);
      if (found == number) {
        return middle;
      } else if (found < number) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return ~low;
  }

  private void widen(int width) {
    int old = width();
    splice(byteSize(), 0, size() * (width - old));
    for (int i = size() - 1; i >= 0; i--) {
      put(i, width, get(i, old));
    }
    LittleEndian.putInt(array, offset, width);
  }

  private Bytes member(int index) {
    return Bytes.of(get(index, width()));
  }

  private long get(int index, int width) {
    int at = offset + HEADER + index * width;
    return switch (width) {
      case 2 -> LittleEndian.getShort(array, at);
      case 4 -> LittleEndian.getInt(array, at);
      default -> LittleEndian.getLong(array, at);
    };
  }

  private void put(int index, int width, long number) {
    int at = offset + HEADER + index * width;
    switch (width) {
      case 2 -> LittleEndian.putShort(array, at, (short) number);
      case 4 -> LittleEndian.putInt(array, at, (int) number);
      default -> LittleEndian.putLong(array, at, number);
    }
  }

  @Override
  public Iterator<Bytes> iterator() {
    return IntStream.range(0, size()).mapToObj(this::member).iterator();
  }

  @Override
  public Bytes random(RandomGenerator random) {
    return member(random.nextInt(size()));
  }

  @Override
  public String encoding() {
    return "intset";
  }

  @Override
  public Packing packing() {
    return SetValue.INT_SET;
  }

  @Override
  public Bytes packed() {
    return bytes();
  }

  @Override
  public IntSet copy() {
    return new IntSet(bytes().toArray(), 0, byteSize());
  }
}
