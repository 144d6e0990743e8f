package dev.vesper.type.string;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.memory.Heap;
import dev.vesper.memory.OffHeap;
import dev.vesper.type.Loan;
import dev.vesper.type.Packing;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A string, with room to grow so that repeated APPENDs take linear time. A large one that is stored
 * whole is a {@link Blob}, until it is changed or {@link #moveOntoHeap moved}.
 */
public final class StringValue implements Value {
  public static final Packing PACKING = StringValue::new;
  public static final ValueType TYPE = new ValueType("string", '$', PACKING);

  private static final int OBJECT_OVERHEAD = 48;
  private static final int LONGEST_EMBEDDED = 44;
  private static final int LARGE = 1 << 20;

  /** With the objects that count a buffer and free it. */
  private static final int BLOB_OVERHEAD = 384;

  private static final byte[] NO_ARRAY = {};

  /** The bytes, in place of the array. Released with the string if {@link #owned}. */
  private @Nullable Blob blob;

  private byte[] array;
  private int offset;
  private int length;

  /** How many bytes may be written in place. Zero while someone else may read the array. */
  private int capacity;

  /** Whether the array was made for this string, so that its spare room is nobody else's. */
  private boolean owned;

  /** How many snapshots are reading the array. */
  private int loans;

  private long displaced;

  public StringValue(byte[] array, int offset, int length, int capacity) {
    this.array = array;
    this.offset = offset;
    this.length = length;
    this.capacity = capacity;
  }

  /** A string of these bytes, which it does not copy until it changes. */
  public static StringValue of(Bytes bytes) {
    return bytes.isOffHeap()
        ? of((Blob) bytes, false)
        : new StringValue(bytes.array(), bytes.offset(), bytes.length(), 0);
  }

  private static StringValue of(Blob blob, boolean owned) {
    StringValue string = new StringValue(NO_ARRAY, 0, blob.length(), 0);
    string.blob = blob;
    string.owned = owned;
    return string;
  }

  public static StringValue empty() {
    return of(Bytes.EMPTY);
  }

  public Bytes bytes() {
    return blob == null ? new Bytes(array, offset, length) : blob.slice(0, length);
  }

  public boolean isOffHeap() {
    return blob != null;
  }

  /** For a string that is read in parts. It takes the {@link #growth} for its length. */
  public void moveOntoHeap() {
    if (blob != null) {
      writable(length);
    }
  }

  public int length() {
    return length;
  }

  /** The memory that {@link #writable} would take. */
  public long growth(int minimumLength) {
    int newLength = Math.max(length, minimumLength);
    return mustMove(newLength) ? Heap.footprint(capacityFor(newLength)) : 0;
  }

  private boolean mustMove(int newLength) {
    return newLength > capacity || loans > 0;
  }

  /** A first write is often the only one, so only a string that has grown gets spare room. */
  private int capacityFor(int newLength) {
    long spare = length == 0 || newLength == length ? 0 : newLength / (newLength < LARGE ? 4 : 8);
    return (int) Math.min(newLength + spare, Integer.MAX_VALUE - 8);
  }

  /** The bytes, to be changed in place, first padded with zeros to at least the length. */
  public Bytes writable(int minimumLength) {
    int newLength = Math.max(length, minimumLength);
    if (mustMove(newLength)) {
      byte[] grown = Heap.allocate(capacityFor(newLength));
      bytes().copyTo(grown, 0);
      displaced += memoryUsage();
      release();
      blob = null;
      owned = true;
      loans = 0;
      array = grown;
      offset = 0;
      capacity = grown.length;
    } else {
      Arrays.fill(array, offset + length, offset + newLength, (byte) 0);
    }
    length = newLength;
    return bytes();
  }

  /** Overwrites from the position on, padding with zeros up to it if need be. */
  public void write(int position, Bytes source) {
    Bytes target = writable(position + source.length());
    source.copyTo(target.array(), target.offset() + position);
  }

  /** Puts other bytes, of any length, in the place of so many from the position on. */
  void replace(int position, int count, Bytes source) {
    int tail = length - position - count;
    int newLength = position + source.length() + tail;
    Bytes target = writable(newLength);
    int at = target.offset() + position;
    System.arraycopy(array, at + count, array, at + source.length(), tail);
    source.copyTo(array, at);
    length = newLength;
  }

  @Override
  public ValueType type() {
    return TYPE;
  }

  @Override
  public String encoding() {
    if (length > LONGEST_EMBEDDED) {
      return "raw";
    }
    return Integers.isInteger(bytes()) ? "int" : "embstr";
  }

  @Override
  public boolean isVoid() {
    return false;
  }

  @Override
  public long memoryUsage() {
    return blob == null
        ? OBJECT_OVERHEAD + Heap.footprint(array.length)
        : BLOB_OVERHEAD + (long) blob.capacity();
  }

  @Override
  public boolean needsRelease() {
    return blob != null && owned;
  }

  @Override
  public void release() {
    if (blob != null && owned) {
      blob.release();
    }
  }

  @Override
  public StringValue copy() {
    if (blob != null && length > blob.capacity() / 2) {
      return of(blob.retain(), true);
    } else if (isView()) {
      return of(bytes().copy());
    }
    capacity = 0;
    return share();
  }

  /** An array that holds more than this string is a read buffer or a page, and will change. */
  private boolean isView() {
    return blob != null || (!owned && array.length != length);
  }

  private StringValue share() {
    StringValue copy = of(bytes());
    copy.owned = true;
    return copy;
  }

  @Override
  public Loan lend() {
    if (isView()) {
      return new Loan(copy());
    }
    byte[] lent = array;
    Loan loan = new Loan(share(), () -> takeBack(lent));
    loans++;
    return loan;
  }

  private void takeBack(byte[] lent) {
    if (loans > 0 && lent == array) {
      loans--;
    }
  }

  @Override
  public Value detached() {
    if (owned) {
      return this;
    }
    Blob moved = blob == null ? OffHeap.JVM.copyOf(bytes()) : null;
    return moved == null ? copy() : of(moved, true);
  }

  @Override
  public long unshared() {
    return 0;
  }

  @Override
  public long displaced() {
    return displaced;
  }

  @Override
  public @Nullable Packing packing() {
    return blob == null ? PACKING : null;
  }

  @Override
  public Bytes packed() {
    return bytes();
  }
}
