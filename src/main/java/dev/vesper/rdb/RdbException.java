package dev.vesper.rdb;

import java.io.IOException;

/** Input that is damaged, cut short, or holds something that cannot be loaded. */
public class RdbException extends IOException {
  private static final long serialVersionUID = 1;

  private final long offset;
  private final String reason;

  RdbException(long offset, String reason) {
    super(reason + " (at offset " + offset + ")");
    this.offset = offset;
    this.reason = reason;
  }

  /** How many bytes had been read when the fault showed. */
  public long offset() {
    return offset;
  }

  /** The fault, without the offset. */
  public String reason() {
    return reason;
  }
}
