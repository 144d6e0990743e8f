package dev.vesper.rdb;

import dev.vesper.type.Bytes;
import dev.vesper.type.LittleEndian;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/**
 * The format's numbers and strings, read from a stream.
 *
 * <p>Input goes into chunks that are never written twice, so a string is just a slice of one.
 */
final class RdbInput {
  private static final int CHUNK = 128 * 1024;
  private static final int MAX_STRING = Integer.MAX_VALUE - 16;

  /** Two of these still fit in one array, as a hash's field must. */
  private static final int MAX_ELEMENT = 1_000_000_000;

  private final InputStream stream;
  private final long size;
  private final boolean checksummed;

  private byte[] chunk;
  private int position;
  private int limit;

  /** The offset in the input of the chunk's index 0. */
  private long base;

  /** The checksum of everything before the chunk. */
  private long crc;

  /** Reads no more than {@code size} bytes. */
  RdbInput(InputStream stream, long size, boolean checksummed) {
    this.stream = stream;
    this.size = size;
    this.checksummed = checksummed;
    chunk = new byte[0];
  }

  RdbInput(Bytes bytes) {
    this(InputStream.nullInputStream(), bytes.length(), false);
    chunk = bytes.array();
    position = bytes.offset();
    limit = position + bytes.length();
    base = -position;
  }

  long offset() {
    return base + position;
  }

  /** The checksum of all that has been consumed. */
  long checksum() {
    return Crc64.update(crc, chunk, 0, position);
  }

  /** What has been taken from the stream but not consumed. */
  Bytes unread() {
    return new Bytes(chunk, position, limit - position);
  }

  /** The size if it was given, or else as much as is known to exist. */
  long knownSize() throws IOException {
    return size != RdbReader.UNKNOWN_SIZE ? size : base + limit + stream.available();
  }

  RdbException fault(String reason) {
    return new RdbException(offset(), reason);
  }

  void check(boolean sound, String reason) throws RdbException {
    if (!sound) {
      throw fault(reason);
    }
  }

  int readByte() throws IOException {
    require(1);
    return chunk[position++] & 0xff;
  }

  private int readShort() throws IOException {
    require(Short.BYTES);
    position += Short.BYTES;
    return LittleEndian.getShort(chunk, position - Short.BYTES);
  }

  /** Least significant byte first. */
  int readInt() throws IOException {
    require(Integer.BYTES);
    position += Integer.BYTES;
    return LittleEndian.getInt(chunk, position - Integer.BYTES);
  }

  /** Least significant byte first. */
  long readLong() throws IOException {
    require(Long.BYTES);
    position += Long.BYTES;
    return LittleEndian.getLong(chunk, position - Long.BYTES);
  }

  Bytes readBytes(int count) throws IOException {
    require(count);
    position += count;
    return new Bytes(chunk, position - count, count);
  }

  /** A number in the encoding of lengths, which can fill all 64 bits. */
  long readNumber() throws IOException {
    return readNumber(readByte());
  }

  private long readNumber(int first) throws IOException {
    if (first < Format.LENGTH_14) {
      return first;
    } else if (first < Format.LENGTH_32) {
      return ((long) (first - Format.LENGTH_14) << 8) | readByte();
    } else if (first == Format.LENGTH_32) {
      return Integer.toUnsignedLong(Integer.reverseBytes(readInt()));
    }
    check(first == Format.LENGTH_64, "a length or a string has an unknown encoding");
    return Long.reverseBytes(readLong());
  }

  /** A number of things that follow. It proves nothing until they have been read. */
  long readCount() throws IOException {
    long count = readNumber();
    check(count >= 0, "a count is out of range");
    return count;
  }

  Bytes readString() throws IOException {
    int first = readByte();
    if (first < Format.LENGTH_14) {
      return readBytes(first);
    }
    return switch (first) {
      case Format.INT_8 -> Bytes.of((byte) readByte());
      case Format.INT_16 -> Bytes.of(readShort());
      case Format.INT_32 -> Bytes.of(readInt());
      case Format.COMPRESSED -> readCompressed();
      default -> readBytes(stringLength(readNumber(first)));
    };
  }

  /** A string that goes into a collection. */
  Bytes readElement() throws IOException {
    Bytes element = readString();
    check(element.length() <= MAX_ELEMENT, "an element is larger than 1 GB");
    return element;
  }

  private Bytes readCompressed() throws IOException {
    int compressed = stringLength(readNumber());
    int length = stringLength(readNumber());
    byte[] original = Lzf.decompress(readBytes(compressed), length);
    if (original == null) {
      throw fault("a compressed string is damaged");
    }
    return Bytes.wrap(original);
  }

  private int stringLength(long length) throws RdbException {
    check(length >= 0 && length <= MAX_STRING, "a string's length is out of range");
    return (int) length;
  }

  private void require(int count) throws IOException {
    if (limit - position < count) {
      fill(count);
    }
  }

  private void fill(int count) throws IOException {
    if (count > size - offset()) {
      throw truncated();
    }
    if (count > chunk.length - position) {
      startChunk(count);
    }
    while (limit - position < count) {
      if (limit == chunk.length) {
        chunk = Arrays.copyOf(chunk, (int) Math.min(count, 2L * limit));
      }
      int wanted = (int) Math.min(Math.min(CHUNK, chunk.length - limit), size - base - limit);
      int read = stream.read(chunk, limit, wanted);
      if (read < 0) {
        throw truncated();
      }
      limit += read;
    }
  }

  /** A long string gets a chunk to itself, which grows only as its bytes turn out to exist. */
  private void startChunk(int count) throws IOException {
    Bytes unread = unread();
    long capacity =
        count <= CHUNK
            ? Math.min(CHUNK, size - offset())
            : Math.min(count, (long) CHUNK + stream.available());
    if (checksummed) {
      crc = checksum();
    }
    base += position;
    chunk = new byte[(int) capacity];
    position = 0;
    limit = unread.copyTo(chunk, 0);
  }

  private RdbException truncated() {
    return fault("the input ends too early: it is truncated, or a length in it is damaged");
  }
}
