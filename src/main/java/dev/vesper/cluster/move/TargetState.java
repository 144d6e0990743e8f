package dev.vesper.cluster.move;

import dev.vesper.persistence.Persistence.Keeping;

/** The target's answer to each step: which files it keeps, and how many bytes of data it has. */
record TargetState(Keeping keeping, long bytes) {
  /** A slow disk. */
  private static final long SAVED_BYTES_PER_MILLI = 4096;

  static TargetState parse(String answer) {
    int space = answer.indexOf(' ');
    return new TargetState(
        Keeping.valueOf(answer.substring(0, space)), Long.parseLong(answer.substring(space + 1)));
  }

  String format() {
    return keeping.name() + " " + bytes;
  }

  /** Whether it takes a snapshot to make keys from such a source durable. */
  boolean savesFor(Keeping source) {
    return keeping == Keeping.SNAPSHOT || (keeping == Keeping.NOTHING && source != Keeping.NOTHING);
  }

  long millisToSave() {
    return bytes / SAVED_BYTES_PER_MILLI;
  }
}
