package dev.vesper.acl;

/** Why a request is refused, and the position of the word at fault. */
public record Denial(Reason reason, int position) implements Comparable<Denial> {
  /** From the first check to the last. In lower case, each is a reason of ACL LOG. */
  public enum Reason {
    AUTH,
    COMMAND,
    KEY,
    CHANNEL
  }

  /** The greater one got further, and tells the client more. */
  @Override
  public int compareTo(Denial other) {
    return reason == other.reason
        ? Integer.compare(position, other.position)
        : reason.compareTo(other.reason);
  }
}
