package dev.vesper.type.stream;

import static dev.vesper.type.MalformedValueException.check;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.table.NodeRing;
import java.util.List;

/**
 * Consecutive entries of a stream in one listpack, in the format that RDB files hold.
 *
 * <pre>
 * header  live  deleted  n  name*n  0
 * entry   flags  millis  sequence  value*n             items    if it has the header's names
 *         flags  millis  sequence  m  (name value)*m   items    if not
 * </pre>
 *
 * An entry's id is relative to the node's base id. {@code items} counts the listpack items before
 * it in the entry, for walking backwards. A deleted entry only gets a flag.
 */
public final class StreamNode implements NodeRing.Node<StreamNode> {
  private static final int DELETED = 1;
  private static final int SAME_NAMES = 2;
  private static final int FLAGS_AND_ID = 3;

  /** The most that the numbers of a header and its first entry take. */
  private static final int FIXED_BYTES = 32;

  private static final int OVERHEAD = 56;
  private static final String DAMAGED = "a stream node is damaged";

  private final StreamId baseId;
  private final ListPack pack;

  /** How many names the header has. */
  private final int nameCount;

  private StreamNode(StreamId baseId, ListPack pack, int nameCount) {
    this.nameCount = nameCount;
    this.baseId = baseId;
    this.pack = pack;
  }

  /** A node of one entry, with room for at least so many bytes. */
  static StreamNode of(StreamId id, List<Bytes> fields, int room) {
    long needed = bytesOf(fields) + (long) ListPack.ENTRY_OVERHEAD * fields.size() + FIXED_BYTES;
    ListPack pack = new ListPack((int) Math.min(Math.max(needed, room), ListPack.MAX_BYTES));
    pack.append(0);
    pack.append(0);
    pack.append(fields.size() / 2);
    for (int i = 0; i < fields.size(); i += 2) {
      pack.append(fields.get(i));
    }
    pack.append(0);
    StreamNode node = new StreamNode(id, pack, fields.size() / 2);
    node.append(id, fields);
    return node;
  }

  /** The node in an untrusted listpack. */
  static StreamNode checked(StreamId baseId, ListPack pack) throws MalformedValueException {
    return new StreamNode(baseId, pack, new StreamNode(baseId, pack, 0).checkEntries());
  }

  /** Returns how many names the header has. */
  private int checkEntries() throws MalformedValueException {
    int items = pack.size();
    int at = checkIntegers(ListPack.FIRST, 2);
    int names = checkCount(at, items);
    at = checkSkip(at, 1L + names);
    checkCount(at, 0);
    at = pack.next(at);
    long live = 0;
    long deleted = 0;
    StreamId lastLive = null;
    while (at < end()) {
      int flags = checkCount(at, DELETED | SAME_NAMES);
      int body = checkIntegers(at, FLAGS_AND_ID);
      long length = (flags & SAME_NAMES) != 0 ? names : 1 + 2L * checkCount(body, items);
      int trailer = checkSkip(body, length);
      check(checkCount(trailer, items) == FLAGS_AND_ID + length, DAMAGED);
      StreamId id = idAt(at);
      check(
          lastLive == null ? !id.isBefore(baseId) : id.isAfter(lastLive),
          "a stream is out of order");
      if (isLive(at)) {
        live++;
        lastLive = id;
      } else {
        deleted++;
      }
      at = pack.next(trailer);
    }
    check(live == liveCount() && deleted == deletedCount(), "a stream node's counts are wrong");
    return names;
  }

  private int checkCount(int position, int max) throws MalformedValueException {
    checkIntegers(position, 1);
    long count = pack.integer(position);
    check(count >= 0 && count <= max, DAMAGED);
    return (int) count;
  }

  private int checkIntegers(int position, int count) throws MalformedValueException {
    for (int i = 0; i < count; i++, position = pack.next(position)) {
      check(position < end() && pack.isInteger(position), DAMAGED);
    }
    return position;
  }

  private int checkSkip(int position, long count) throws MalformedValueException {
    for (long i = 0; i < count; i++, position = pack.next(position)) {
      check(position < end(), DAMAGED);
    }
    return position;
  }

  @Override
  public void recycle() {
    pack.recycle();
  }

  /** No entry of the node is before this id. */
  public StreamId baseId() {
    return baseId;
  }

  /** The listpack, until the node next changes. */
  public Bytes bytes() {
    return pack.bytes();
  }

  long liveCount() {
    return pack.integer(ListPack.FIRST);
  }

  private long deletedCount() {
    return pack.integer(pack.next(ListPack.FIRST));
  }

  /** The position of the header's count of names. */
  private int names() {
    return pack.next(pack.next(ListPack.FIRST));
  }

  private static long bytesOf(List<Bytes> fields) {
    long bytes = 0;
    for (int i = 0; i < fields.size(); i++) {
      bytes += fields.get(i).length();
    }
    return bytes;
  }

  boolean hasRoomFor(List<Bytes> fields, EncodingLimits limits) {
    long bytes = pack.byteSize() + bytesOf(fields);
    long maxBytes = limits.streamNodeMaxBytes();
    long maxEntries = limits.streamNodeMaxEntries();
    return bytes < (maxBytes == 0 ? ListPack.MAX_BYTES : Math.min(maxBytes, ListPack.MAX_BYTES))
        && (maxEntries == 0 || liveCount() + deletedCount() < maxEntries);
  }

  void append(StreamId id, List<Bytes> fields) {
    boolean sameNames = hasNames(fields);
    int pairs = fields.size() / 2;
    pack.append(sameNames ? SAME_NAMES : 0);
    pack.append(id.millis() - baseId.millis());
    pack.append(id.sequence() - baseId.sequence());
    if (!sameNames) {
      pack.append(pairs);
    }
    for (int i = 0; i < fields.size(); i += 2) {
      if (!sameNames) {
        pack.append(fields.get(i));
      }
      pack.append(fields.get(i + 1));
    }
    pack.append(FLAGS_AND_ID + (sameNames ? pairs : 1 + 2L * pairs));
    // Last, because a wider count moves bytes that the fields may point to.
    pack.replace(ListPack.FIRST, liveCount() + 1);
  }

  private boolean hasNames(List<Bytes> fields) {
    int at = names();
    if (nameCount != fields.size() / 2) {
      return false;
    }
    for (int i = 0; i < fields.size(); i += 2) {
      at = pack.next(at);
      if (!pack.matches(at, ListPack.Needle.of(fields.get(i)))) {
        return false;
      }
    }
    return true;
  }

  /** The position of the first entry. */
  int start() {
    return pack.skip(names(), nameCount + 2);
  }

  int end() {
    return pack.end();
  }

  int next(int entry) {
    int body = body(entry);
    long items = hasSameNames(entry) ? nameCount : 1 + 2 * pack.integer(body);
    return pack.skip(body, (int) items + 1);
  }

  int previous(int entry) {
    int trailer = pack.previous(entry);
    return pack.skip(trailer, (int) -pack.integer(trailer));
  }

  boolean isLive(int entry) {
    return (pack.integer(entry) & DELETED) == 0;
  }

  private boolean hasSameNames(int entry) {
    return (pack.integer(entry) & SAME_NAMES) != 0;
  }

  StreamId idAt(int entry) {
    int millis = pack.next(entry);
    return new StreamId(
        baseId.millis() + pack.integer(millis),
        baseId.sequence() + pack.integer(pack.next(millis)));
  }

  /** The id of the last entry, deleted or not. */
  StreamId lastId() {
    return idAt(previous(end()));
  }

  /** The position after an entry's flags and id. */
  private int body(int entry) {
    return pack.next(pack.next(pack.next(entry)));
  }

  int pairsAt(int entry) {
    return hasSameNames(entry) ? nameCount : (int) pack.integer(body(entry));
  }

  /** Gives an entry's names and values in turn. */
  void visit(int entry, ByteSink sink) {
    int value = body(entry);
    if (!hasSameNames(entry)) {
      pack.visit(pack.next(value), 2 * pairsAt(entry), 1, sink);
      return;
    }
    for (int i = 0, name = names(); i < nameCount; i++, value = pack.next(value)) {
      name = pack.next(name);
      pack.visit(name, sink);
      pack.visit(value, sink);
    }
  }

  /** Deletes up to {@code limit} entries from a position on, within a bound. Returns how many. */
  int delete(int from, StreamId last, long limit) {
    int count = 0;
    for (int at = from; at < end() && count < limit; at = next(at)) {
      if (isLive(at)) {
        if (idAt(at).isAfter(last)) {
          break;
        }
        pack.replace(at, pack.integer(at) | DELETED);
        count++;
      }
    }
    long deleted = deletedCount() + count;
    pack.replace(pack.replace(ListPack.FIRST, liveCount() - count), deleted);
    return count;
  }

  boolean hasSlack() {
    return pack.hasSlack();
  }

  /** Gives up the room to grow. */
  void seal() {
    pack.trim();
  }

  @Override
  public StreamNode copy() {
    return new StreamNode(baseId, pack.copy(), nameCount);
  }

  @Override
  public long memoryUsage() {
    return OVERHEAD + pack.memoryUsage();
  }
}
