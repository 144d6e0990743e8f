package dev.vesper.resp.wire;

/** How large a request may be. The answers may change while a connection is open. */
public interface RequestLimits {
  /** The longest inline command or header line. */
  int LONGEST_LINE = 64 * 1024;

  /** The most arguments of a client that has not signed in. */
  int STRANGER_ARGUMENTS = 10;

  /** The longest argument of such a client. */
  int STRANGER_BULK = 16 * 1024;

  /** The memory that an argument takes beyond its bytes. */
  int ARGUMENT_OVERHEAD = 32;

  long longestBulk();

  /** The most memory that the arguments of one command may take. */
  long largestCommand();
}
