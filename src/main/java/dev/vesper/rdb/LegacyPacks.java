package dev.vesper.rdb;

import static dev.vesper.type.MalformedValueException.check;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.pack.ListPack;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Turns the two forerunners of the listpack into listpacks. */
final class LegacyPacks {
  private static final int FOUR_BYTE_LENGTH = 254;
  private static final int END = 255;
  private static final int UNCOUNTED = 0xffff;

  private LegacyPacks() {}

  /**
   * Reads a ziplist.
   *
   * <pre>
   * total bytes:4  last entry's offset:4  count:2  (previous entry's length  tag  data) ...  FF
   * </pre>
   */
  static ListPack fromZipList(Bytes bytes) throws MalformedValueException {
    ByteBuffer in = buffer(bytes);
    ListPack pack = new ListPack();
    try {
      check(in.getInt() == bytes.length(), "a ziplist's length is wrong");
      int lastOffset = in.getInt();
      int count = in.getShort() & 0xffff;
      int previous = in.position();
      for (int first = unsigned(in); first != END; first = unsigned(in)) {
        int start = in.position() - 1;
        check(length(first, in) == start - previous, "a ziplist's entries do not link up");
        readZipListEntry(in, pack);
        previous = start;
      }
      check(!in.hasRemaining() && previous == lastOffset, "a ziplist ends in the wrong place");
      check(count == UNCOUNTED || count == pack.size(), "a ziplist's count is wrong");
    } catch (BufferUnderflowException e) {
      throw new MalformedValueException("a ziplist is cut short");
    }
    return pack;
  }

  private static void readZipListEntry(ByteBuffer in, ListPack pack)
      throws MalformedValueException {
    int tag = unsigned(in);
    switch (tag >> 6) {
      case 0 -> pack.append(take(in, tag));
      case 1 -> pack.append(take(in, ((tag & 0x3f) << 8) | unsigned(in)));
      case 2 -> pack.append(take(in, Integer.reverseBytes(in.getInt())));
      default -> pack.append(zipListInteger(tag, in));
    }
  }

  private static long zipListInteger(int tag, ByteBuffer in) throws MalformedValueException {
    return switch (tag) {
      case 0xc0 -> in.getShort();
      case 0xd0 -> in.getInt();
      case 0xe0 -> in.getLong();
      case 0xf0 -> unsigned(in) | (in.getShort() << 8);
      case 0xfe -> in.get();
      default -> {
        check(tag > 0xf0 && tag != END, "a ziplist entry has an unknown encoding");
        yield tag - 0xf1;
      }
    };
  }

  /**
   * Reads a zipmap.
   *
   * <pre>
   * count:1  (length  name  length  spare:1  value  spare bytes) ...  FF
   * </pre>
   */
  static ListPack fromZipMap(Bytes bytes) throws MalformedValueException {
    ByteBuffer in = buffer(bytes);
    ListPack pack = new ListPack();
    try {
      int count = unsigned(in);
      for (int first = unsigned(in); first != END; first = unsigned(in)) {
        pack.append(take(in, length(first, in)));
        int length = length(unsigned(in), in);
        int spare = unsigned(in);
        pack.append(take(in, length));
        take(in, spare);
      }
      check(!in.hasRemaining(), "a zipmap ends in the wrong place");
      check(count >= FOUR_BYTE_LENGTH || 2 * count == pack.size(), "a zipmap's count is wrong");
    } catch (BufferUnderflowException e) {
      throw new MalformedValueException("a zipmap is cut short");
    }
    return pack;
  }

  private static ByteBuffer buffer(Bytes bytes) {
    return ByteBuffer.wrap(bytes.array(), bytes.offset(), bytes.length())
        .slice()
        .order(ByteOrder.LITTLE_ENDIAN);
  }

  private static int unsigned(ByteBuffer in) {
    return in.get() & 0xff;
  }

  private static int length(int first, ByteBuffer in) {
    return first < FOUR_BYTE_LENGTH ? first : in.getInt();
  }

  private static Bytes take(ByteBuffer in, int length) {
    if (length < 0 || length > in.remaining()) {
      throw new BufferUnderflowException();
    }
    Bytes taken = new Bytes(in.array(), in.arrayOffset() + in.position(), length);
    in.position(in.position() + length);
    return taken;
  }
}
