package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.pack.ListPack;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The format's numbers and strings, read from a stream.
 *
 * <p>Input goes into chunks that are never written twice, so a string is just a slice of one. A
 * meter hears of about as much memory as the values take that are made of it, before they do.
 */
public final class RdbInput {
  private static final int CHUNK = 128 * 1024 - 64;

  /** About what an element of a large collection takes besides its bytes. */
  private static final int ELEMENT_OVERHEAD = 40;

  private static final int MAX_STRING = Integer.MAX_VALUE - 16;

  /** The most that proto-max-bulk-len lets a client send. */
  private static final int MAX_ELEMENT = 1 << 30;

  private static final String DAMAGED = "a compressed string is damaged";

  private final InputStream stream;
  private final long size;
  private final boolean checksummed;

  private Meter meter = Meter.NONE;
  private long unmetered;

  /** How much longer the compressed strings have become. */
  private long expansion;

  /** The array of the last long element, which is garbage once the next is read. */
  private long copied;

  private byte[] chunk;
  private int position;
  private int limit;

  /** The offset in the input of the chunk's index 0. */
  private long base;

  /** The checksum of everything before the chunk. */
  private long crc;

  private @Nullable HashTemplates templates;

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

  void setMeter(Meter installed) {
    meter = installed;
  }

  private void count(long bytes) {
    unmetered += bytes;
    if (unmetered >= CHUNK / 4) {
      meter.require(unmetered);
      unmetered = 0;
    }
  }

  Meter meter() {
    return meter;
  }

  long offset() {
    return base + position;
  }

  long expandedOffset() {
    return offset() + expansion;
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

  /** Those that have been read so far. */
  public HashTemplates templates() {
    if (templates == null) {
      templates = new HashTemplates();
    }
    return templates;
  }

  public RdbException fault(String reason) {
    return new RdbException(offset(), reason);
  }

  public void check(boolean sound, String reason) throws RdbException {
    if (!sound) {
      throw fault(reason);
    }
  }

  public int readByte() throws IOException {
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
  public long readLong() throws IOException {
    require(Long.BYTES);
    position += Long.BYTES;
    return LittleEndian.getLong(chunk, position - Long.BYTES);
  }

  public Bytes readBytes(int count) throws IOException {
    require(count);
    position += count;
    return new Bytes(chunk, position - count, count);
  }

  /** A number in the encoding of lengths, which can fill all 64 bits. */
  public long readNumber() throws IOException {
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
  public long readCount() throws IOException {
    long count = readNumber();
    check(count >= 0, "a count is out of range");
    return count;
  }

  /** It points into the input, so a value that keeps it for long copies it. */
  public Bytes readString() throws IOException {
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
  public Bytes readElement() throws IOException {
    Bytes element = readString();
    check(element.length() <= MAX_ELEMENT, "an element is larger than 1 GB");
    // A long one is copied out of an array of its own.
    count(ELEMENT_OVERHEAD + (element.length() > CHUNK ? Heap.footprint(element.length()) : 0));
    if (element.length() > CHUNK) {
      meter.release(copied);
      copied = Heap.footprint(element.length());
    }
    return element;
  }

  /** A string that is a listpack, which is checked and copied. */
  public ListPack readListPack() throws IOException, MalformedValueException {
    return ListPack.parse(readString());
  }

  /** A string that is a ziplist, as a listpack. */
  public ListPack readZipList() throws IOException, MalformedValueException {
    return LegacyPacks.fromZipList(readElement());
  }

  /** A string that is a zipmap, as a listpack. */
  public ListPack readZipMap() throws IOException, MalformedValueException {
    return LegacyPacks.fromZipMap(readElement());
  }

  private Bytes readCompressed() throws IOException {
    int compressed = stringLength(readNumber());
    int length = stringLength(readNumber());
    expansion += Math.max(0, length - compressed);
    if (compressed > CHUNK && size != RdbReader.UNKNOWN_SIZE) {
      return readCompressedInPieces(compressed, length);
    }
    Bytes input = readBytes(compressed);
    check(Lzf.canExpand(compressed, length), DAMAGED);
    count(Math.max(0, Heap.footprint(length) - compressed));
    byte[] original = Lzf.decompress(input, length);
    if (original == null) {
      throw fault(DAMAGED);
    }
    return Bytes.wrap(original);
  }

  /** So that a huge string is not held in both forms. */
  private Bytes readCompressedInPieces(int compressed, int length) throws IOException {
    if (compressed > size - offset()) {
      throw truncated();
    }
    check(Lzf.canExpand(compressed, length), DAMAGED);
    count(Heap.footprint(length));
    byte[] original = new byte[length];
    Lzf.Expander expander = new Lzf.Expander(original);
    Meter suspended = meter;
    meter = Meter.NONE;
    for (int left = compressed; left > 0; ) {
      require(Math.min(left, Lzf.Expander.LONGEST_INSTRUCTION));
      int taken = expander.take(new Bytes(chunk, position, Math.min(left, limit - position)));
      check(taken > 0, DAMAGED);
      position += taken;
      left -= taken;
    }
    meter = suspended;
    check(expander.isFull(), DAMAGED);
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

  /**
   * A long string gets a chunk to itself, which, in an input of unknown size, grows only as its
   * bytes turn out to exist.
   */
  private void startChunk(int count) throws IOException {
    Bytes unread = unread();
    long capacity =
        count <= CHUNK
            ? Math.min(CHUNK, size - offset())
            : size != RdbReader.UNKNOWN_SIZE
                ? count
                : Math.min(count, (long) CHUNK + stream.available());
    count(Heap.footprint(capacity));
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
