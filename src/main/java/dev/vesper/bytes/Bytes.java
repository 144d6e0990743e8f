package dev.vesper.bytes;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A run of bytes in an array that it may not own.
 *
 * <p>A command's argument points into the read buffer, and an element of a value points into that
 * value, until it next changes. Whoever keeps one past the current command takes a {@link #copy()}.
 * Large ones may be a {@link Blob}, which has no array until one is asked for.
 */
public sealed class Bytes implements Comparable<Bytes> permits Blob {
  public static final Bytes EMPTY = wrap(new byte[0]);

  private byte @Nullable [] array;
  private final int offset;
  private final int length;

  public Bytes(byte[] array, int offset, int length) {
    this.array = array;
    this.offset = offset;
    this.length = length;
  }

  /** For a blob. */
  Bytes(int length) {
    this.offset = 0;
    this.length = length;
  }

  public static Bytes wrap(byte[] array) {
    return new Bytes(array, 0, array.length);
  }

  /** One byte for each character: the inverse of {@link #toString()}. */
  public static Bytes of(String latin1) {
    return wrap(latin1.getBytes(ISO_8859_1));
  }

  /** The number in decimal. */
  public static Bytes of(long number) {
    byte[] digits = new byte[Integers.length(number)];
    Integers.write(number, digits, 0);
    return wrap(digits);
  }

  public static Bytes ofUtf8(String text) {
    return wrap(text.getBytes(UTF_8));
  }

  public final byte[] array() {
    byte[] known = array;
    return known != null ? known : copyOntoHeap();
  }

  private byte[] copyOntoHeap() {
    byte[] copy = toArray();
    array = copy;
    return copy;
  }

  /** Whether this is a {@link Blob} that has not been asked for an array. */
  public final boolean isOffHeap() {
    return array == null;
  }

  /** The same bytes, which from now on do not depend on the owner of any blob. */
  public final Bytes onHeap() {
    if (array == null) {
      copyOntoHeap();
    }
    return this;
  }

  /** The memory that is kept for the sake of these bytes. */
  public int weight() {
    return array().length;
  }

  /** Lets go of what a blob owns. */
  public void release() {}

  public final int offset() {
    return offset;
  }

  public final int length() {
    return length;
  }

  public final boolean isEmpty() {
    return length == 0;
  }

  /** The byte at the index, from 0 to 255. */
  public final int at(int index) {
    return array()[offset + index] & 0xff;
  }

  /** A view of the bytes from {@code from} up to, but not including, {@code to}. */
  public final Bytes slice(int from, int to) {
    Objects.checkFromToIndex(from, to, length);
    return array == null
        ? ((Blob) this).view(from, to)
        : new Bytes(array, offset + from, to - from);
  }

  public final Bytes copy() {
    return wrap(toArray());
  }

  public final byte[] toArray() {
    if (array != null) {
      return Arrays.copyOfRange(array, offset, offset + length);
    }
    byte[] copy = new byte[length];
    copyTo(copy, 0);
    return copy;
  }

  /** Copies the bytes and returns the position after them. */
  public final int copyTo(byte[] target, int position) {
    if (array == null) {
      ((Blob) this).read(target, position);
    } else {
      System.arraycopy(array, offset, target, position, length);
    }
    return position + length;
  }

  /** Adds the bytes to the end of a buffer. */
  public final void copyTo(ByteBuf target) {
    if (array == null) {
      ((Blob) this).read(target);
    } else {
      target.writeBytes(array, offset, length);
    }
  }

  public final Bytes concat(Bytes tail) {
    byte[] joined = new byte[Math.addExact(length, tail.length)];
    tail.copyTo(joined, copyTo(joined, 0));
    return wrap(joined);
  }

  /** The index of the first such byte at or after {@code from}, or -1. */
  public final int indexOf(int value, int from) {
    for (int i = from; i < length; i++) {
      if (at(i) == value) {
        return i;
      }
    }
    return -1;
  }

  /** Whether this is the keyword, which is given in lower case, in any letter case. */
  public final boolean is(String keyword) {
    if (length != keyword.length()) {
      return false;
    }
    for (int i = 0; i < length; i++) {
      if (lower(at(i)) != keyword.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** ASCII lower case. */
  public static int lower(int letter) {
    return letter >= 'A' && letter <= 'Z' ? letter | 0x20 : letter;
  }

  public final boolean startsWith(Bytes prefix) {
    return length >= prefix.length && prefix.equalsRange(array(), offset, prefix.length);
  }

  public final boolean equalsRange(byte[] other, int from, int count) {
    // Most keys are two words, perhaps overlapping, and setting up a vector loop would cost more.
    if (length == count && count >= Long.BYTES && count <= 2 * Long.BYTES) {
      int last = count - Long.BYTES;
      return LittleEndian.getLong(array(), offset) == LittleEndian.getLong(other, from)
          && LittleEndian.getLong(array(), offset + last)
              == LittleEndian.getLong(other, from + last);
    }
    return length == count
        && Arrays.equals(array(), offset, offset + length, other, from, from + count);
  }

  /** Orders as {@code memcmp} does, and a prefix before what it begins. */
  @Override
  public final int compareTo(Bytes other) {
    return Arrays.compareUnsigned(
        array(), offset, offset + length, other.array(), other.offset, other.offset + other.length);
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof Bytes that && equalsRange(that.array(), that.offset, that.length);
  }

  @Override
  public final int hashCode() {
    return (int) Hashing.hash(array(), offset, length, 0);
  }

  public final String toUtf8() {
    return new String(array(), offset, length, UTF_8);
  }

  /** One character for each byte, so that any bytes survive the trip through a String. */
  @Override
  public final String toString() {
    return new String(array(), offset, length, ISO_8859_1);
  }

  /** In double quotes, with all but printable ASCII escaped: safe for a log or a terminal. */
  public final String quoted() {
    StringBuilder text = new StringBuilder("\"");
    for (int i = 0; i < length; i++) {
      int c = at(i);
      int special = "\\\"\n\r\t\007\b".indexOf(c);
      if (special >= 0) {
        text.append('\\').append("\\\"nrtab".charAt(special));
      } else if (c >= ' ' && c <= '~') {
        text.append((char) c);
      } else {
        text.append("\\x").append(Character.forDigit(c >> 4, 16));
        text.append(Character.forDigit(c & 15, 16));
      }
    }
    return text.append('"').toString();
  }
}
