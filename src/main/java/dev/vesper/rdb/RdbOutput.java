package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.bytes.LittleEndian;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** The format's numbers and strings, written to a stream through a buffer. */
public final class RdbOutput {
  private static final int LONGEST_INT_32 = 11;
  private static final int SHORTEST_COMPRESSED = 21;
  private static final int LEAST_SAVING = 4;

  /** How much of a string is compressed at once. */
  private static final int PIECE = 1024 * 1024;

  private final OutputStream stream;
  private final byte[] buffer;
  private final boolean compressed;
  private final boolean checksummed;
  private @Nullable Lzf lzf;
  private int position;
  private long drained;
  private long crc;

  RdbOutput(OutputStream stream, int bufferSize, boolean compressed, boolean checksummed) {
    this.stream = stream;
    this.buffer = new byte[bufferSize];
    this.compressed = compressed;
    this.checksummed = checksummed;
  }

  long offset() {
    return drained + position;
  }

  public void writeByte(int value) throws IOException {
    reserve(1);
    buffer[position++] = (byte) value;
  }

  /** Least significant byte first. */
  void writeShort(int value) throws IOException {
    writeByte(value);
    writeByte(value >> 8);
  }

  void writeInt(int value) throws IOException {
    reserve(Integer.BYTES);
    LittleEndian.putInt(buffer, position, value);
    position += Integer.BYTES;
  }

  /** Least significant byte first. */
  public void writeLong(long value) throws IOException {
    reserve(Long.BYTES);
    LittleEndian.putLong(buffer, position, value);
    position += Long.BYTES;
  }

  public void writeBytes(Bytes bytes) throws IOException {
    for (int done = 0; done < bytes.length(); ) {
      reserve(1);
      int count = Math.min(bytes.length() - done, buffer.length - position);
      position = bytes.slice(done, done + count).copyTo(buffer, position);
      done += count;
    }
  }

  /** An unsigned number in the encoding of lengths. */
  public void writeNumber(long number) throws IOException {
    if (number >>> 6 == 0) {
      writeByte((int) number);
    } else if (number >>> 14 == 0) {
      writeByte(Format.LENGTH_14 | (int) (number >> 8));
      writeByte((int) number);
    } else if (number >>> 32 == 0) {
      writeByte(Format.LENGTH_32);
      writeInt(Integer.reverseBytes((int) number));
    } else {
      writeByte(Format.LENGTH_64);
      writeLong(Long.reverseBytes(number));
    }
  }

  public void writeString(Bytes text) throws IOException {
    long number = text.length() <= LONGEST_INT_32 ? Integers.parse(text) : Integers.INVALID;
    if (number == (int) number) {
      writeInteger((int) number);
    } else if (!compressed || text.length() < SHORTEST_COMPRESSED || !writeCompressed(text)) {
      writeNumber(text.length());
      writeBytes(text);
    }
  }

  /** A count, and then that many strings. */
  public void writeStrings(long count, Iterable<Bytes> strings) throws IOException {
    writeNumber(count);
    for (Bytes string : strings) {
      writeString(string);
    }
  }

  private void writeInteger(int number) throws IOException {
    if (number == (byte) number) {
      writeByte(Format.INT_8);
      writeByte(number);
    } else if (number == (short) number) {
      writeByte(Format.INT_16);
      writeShort(number);
    } else {
      writeByte(Format.INT_32);
      writeInt(number);
    }
  }

  /** Writes nothing, and returns false, if compressing does not pay. */
  private boolean writeCompressed(Bytes text) throws IOException {
    if (lzf == null) {
      lzf = new Lzf();
    }
    if (text.length() > PIECE) {
      return writeInPieces(text, lzf);
    }
    Bytes packed = lzf.compress(text);
    boolean pays = startCompressed(packed.length(), text.length());
    if (pays) {
      writeBytes(packed);
    }
    return pays;
  }

  /** The compressed length comes first, so a huge string is compressed twice rather than held. */
  private boolean writeInPieces(Bytes text, Lzf compressor) throws IOException {
    int pieces = (text.length() - 1) / PIECE + 1;
    long length = 0;
    compressor.reset();
    for (int i = 0; i < pieces; i++) {
      length += compressor.compress(piece(text, i)).length();
    }
    boolean pays = startCompressed(length, text.length());
    compressor.reset();
    for (int i = 0; pays && i < pieces; i++) {
      writeBytes(compressor.compress(piece(text, i)));
    }
    return pays;
  }

  private static Bytes piece(Bytes text, int index) {
    int from = index * PIECE;
    return text.slice(from, from + Math.min(PIECE, text.length() - from));
  }

  private boolean startCompressed(long compressedLength, int length) throws IOException {
    if (compressedLength > length - LEAST_SAVING) {
      return false;
    }
    writeByte(Format.COMPRESSED);
    writeNumber(compressedLength);
    writeNumber(length);
    return true;
  }

  /** Ends the output with its checksum, or with zero if there is none. */
  void finish() throws IOException {
    drain();
    writeLong(crc);
    flush();
  }

  void flush() throws IOException {
    drain();
    stream.flush();
  }

  private void reserve(int count) throws IOException {
    if (buffer.length - position < count) {
      drain();
    }
  }

  private void drain() throws IOException {
    if (checksummed) {
      crc = Crc64.update(crc, buffer, 0, position);
    }
    stream.write(buffer, 0, position);
    drained += position;
    position = 0;
  }
}
