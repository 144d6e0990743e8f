package dev.vesper.type.stream;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import org.jspecify.annotations.Nullable;

/** The id of a stream entry. Both parts are unsigned. */
public record StreamId(long millis, long sequence) implements Comparable<StreamId> {
  public static final StreamId MIN = new StreamId(0, 0);
  public static final StreamId MAX = new StreamId(-1, -1);

  private static final int MAX_TEXT_LENGTH = 127;

  /**
   * Reads {@code millis-sequence}, or {@code millis} alone with the sequence given. Null for other
   * text, which includes the special ids that only some commands take.
   */
  public static @Nullable StreamId parse(Bytes text, long missingSequence) {
    if (text.length() > MAX_TEXT_LENGTH) {
      return null;
    }
    int dash = text.indexOf('-', 0);
    try {
      return dash < 0
          ? new StreamId(parsePart(text), missingSequence)
          : new StreamId(
              parsePart(text.slice(0, dash)), parsePart(text.slice(dash + 1, text.length())));
    } catch (NumberFormatException e) {
      return null;
    }
  }

  private static long parsePart(Bytes text) {
    long number = Integers.parse(text);
    return number >= 0 ? number : Long.parseUnsignedLong(text.toString().stripLeading());
  }

  /** The id just after this one, or null after the last. */
  public @Nullable StreamId next() {
    return equals(MAX) ? null : new StreamId(sequence == -1 ? millis + 1 : millis, sequence + 1);
  }

  /** The id just before this one, or null before the first. */
  public @Nullable StreamId previous() {
    return equals(MIN) ? null : new StreamId(sequence == 0 ? millis - 1 : millis, sequence - 1);
  }

  public boolean isBefore(StreamId other) {
    return compareTo(other) < 0;
  }

  public boolean isAfter(StreamId other) {
    return compareTo(other) > 0;
  }

  @Override
  public int compareTo(StreamId other) {
    return millis != other.millis
        ? Long.compareUnsigned(millis, other.millis)
        : Long.compareUnsigned(sequence, other.sequence);
  }

  /** Written out, since the generated one is slow until it is compiled. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StreamId id && millis == id.millis && sequence == id.sequence;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(31 * millis + sequence);
  }

  public Bytes format() {
    if (millis < 0 || sequence < 0) {
      return Bytes.of(toString());
    }
    byte[] text = new byte[Integers.length(millis) + 1 + Integers.length(sequence)];
    int dash = Integers.write(millis, text, 0);
    text[dash] = '-';
    Integers.write(sequence, text, dash + 1);
    return Bytes.wrap(text);
  }

  @Override
  public String toString() {
    return Long.toUnsignedString(millis) + "-" + Long.toUnsignedString(sequence);
  }
}
