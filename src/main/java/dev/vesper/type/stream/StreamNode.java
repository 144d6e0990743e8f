package dev.vesper.type.stream;

import static dev.vesper.type.MalformedValueException.check;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.pack.ListPack;
import dev.vesper.type.table.NodeRing;
import java.util.ArrayList;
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
  private static final int OVERHEAD = 56;
  private static final String DAMAGED = "a stream node is damaged";

  private final StreamId baseId;
  private final ListPack pack;

  private StreamNode(StreamId baseId, ListPack pack) {
    this.baseId = baseId;
    this.pack = pack;
  }

  /** A node of one entry. */
  static StreamNode of(StreamId id, List<Bytes> fields) {
    ListPack pack = new ListPack();
    pack.append(0);
    pack.append(0);
    pack.append(fields.size() / 2);
    for (int i = 0; i < fields.size(); i += 2) {
      pack.append(fields.get(i));
    }
    pack.append(0);
    StreamNode node = new StreamNode(id, pack);
    node.append(id, fields);
    return node;
  }

  /** The node in an untrusted listpack. */
  static StreamNode checked(StreamId baseId, ListPack pack) throws MalformedValueException {
    StreamNode node = new StreamNode(baseId, pack);
    node.checkEntries();
    return node;
  }

  private void checkEntries() throws MalformedValueException {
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
    return pack.skip(ListPack.FIRST, 2);
  }

  boolean hasRoomFor(List<Bytes> fields, EncodingLimits limits) {
    long bytes = pack.byteSize();
    for (int i = 0; i < fields.size(); i++) {
      bytes += fields.get(i).length();
    }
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
    if (pack.integer(at) != fields.size() / 2) {
      return false;
    }
    for (int i = 0; i < fields.size(); i += 2) {
      at = pack.next(at);
      if (!pack.matches(at, fields.get(i))) {
        return false;
      }
    }
    return true;
  }

  /** The position of the first entry. */
  int start() {
    int names = names();
    return pack.skip(names, (int) pack.integer(names) + 2);
  }

  int end() {
    return pack.end();
  }

  int next(int entry) {
    int body = pack.skip(entry, FLAGS_AND_ID);
    long items = hasSameNames(entry) ? pack.integer(names()) : 1 + 2 * pack.integer(body);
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

  List<Bytes> fieldsAt(int entry) {
    boolean sameNames = hasSameNames(entry);
    int value = pack.skip(entry, FLAGS_AND_ID - 1);
    int name = sameNames ? names() : pack.next(value);
    int pairs = (int) pack.integer(name);
    if (!sameNames) {
      value = name;
    }
    List<Bytes> fields = new ArrayList<>(2 * pairs);
    for (int i = 0; i < pairs; i++) {
      name = pack.next(sameNames ? name : value);
      value = pack.next(sameNames ? value : name);
      fields.add(pack.get(name));
      fields.add(pack.get(value));
    }
    return fields;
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

  /** Gives up the room to grow. */
  void seal() {
    pack.trim();
  }

  @Override
  public StreamNode copy() {
    return new StreamNode(baseId, pack.copy());
  }

  @Override
  public long memoryUsage() {
    return OVERHEAD + pack.memoryUsage();
  }
}
