package dev.vesper.resp.wire;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Heap;

/** How large a request may be. The answers may change while a connection is open. */
public interface RequestLimits {
  /** The longest inline command or header line. */
  int LONGEST_LINE = 64 * 1024;

  /** The most arguments of a client that has not signed in. */
  int UNAUTHENTICATED_ARGUMENTS = 10;

  /** The longest argument of such a client. */
  int UNAUTHENTICATED_BULK = 16 * 1024;

  /** The memory that an argument takes beyond its bytes. */
  int ARGUMENT_OVERHEAD = 32;

  /** About the memory that a command takes if each of its words has an array of its own. */
  static long weight(Bytes[] command) {
    long weight = ARGUMENT_OVERHEAD;
    for (Bytes word : command) {
      weight += Heap.footprint(word.length()) + 2L * ARGUMENT_OVERHEAD;
    }
    return weight;
  }

  long longestBulk();

  /** The most memory that the arguments of one command may take. */
  long largestCommand();
}
