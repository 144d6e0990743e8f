package dev.vesper.cli.rdb;

import java.io.IOException;

/** Going on would lose something that the user has not agreed to lose. */
final class LossException extends IOException {
  private static final long serialVersionUID = 1;

  LossException(String message) {
    super(message);
  }
}
