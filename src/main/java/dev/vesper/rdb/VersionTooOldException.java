package dev.vesper.rdb;

import java.io.IOException;

/** The chosen RDB version cannot hold something. None of it has been written. */
public final class VersionTooOldException extends IOException {
  private static final long serialVersionUID = 1;

  VersionTooOldException(String what, int version, int needed) {
    super(
        "RDB version "
            + version
            + " cannot hold "
            + what
            + "; choose version "
            + needed
            + " or later");
  }
}
