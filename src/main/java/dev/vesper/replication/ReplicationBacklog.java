package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import java.util.List;

/** The last bytes of the replication stream, in a ring. */
final class ReplicationBacklog {
  private final byte[] ring;
  private int next;
  private int length;

  ReplicationBacklog(int capacity) {
    ring = new byte[capacity];
  }

  int capacity() {
    return ring.length;
  }

  int length() {
    return length;
  }

  void add(Bytes bytes) {
    for (int done = Math.max(0, bytes.length() - ring.length); done < bytes.length(); ) {
      int count = Math.min(bytes.length() - done, ring.length - next);
      next = bytes.slice(done, done + count).copyTo(ring, next) % ring.length;
      length = Math.min(ring.length, length + count);
      done += count;
    }
  }

  /** Views of the last so many bytes, in order, until the next {@link #add}. */
  List<Bytes> last(int count) {
    return count <= next
        ? List.of(new Bytes(ring, next - count, count))
        : List.of(
            new Bytes(ring, ring.length - (count - next), count - next), new Bytes(ring, 0, next));
  }

  ReplicationBacklog resized(int capacity) {
    ReplicationBacklog resized = new ReplicationBacklog(capacity);
    last(length).forEach(resized::add);
    return resized;
  }
}
