package dev.vesper.cli.rdb;

import dev.vesper.rdb.RdbReader;

/** A line on a terminal's standard error that shows how much has been read. */
final class Progress implements AutoCloseable {
  static final String ERASE = "\r\033[K";

  private static final long EVERY_BYTES = 256 * 1024;
  private static final long EVERY_MILLIS = 200;

  private final Console console;
  private final long size;
  private long nextOffset = EVERY_BYTES;
  private long nextMillis;

  Progress(Console console, long size) {
    this.console = console;
    this.size = size;
  }

  void reached(long offset) {
    if (offset < nextOffset || !console.errIsTerminal()) {
      return;
    }
    nextOffset = offset + EVERY_BYTES;
    long now = console.clock().millis();
    if (now >= nextMillis) {
      nextMillis = now + EVERY_MILLIS;
      String whole =
          size == RdbReader.UNKNOWN_SIZE
              ? ""
              : " of " + Text.size(size) + " (" + 100 * offset / size + "%)";
      console.err().print(ERASE + "Read " + Text.size(offset) + whole);
      console.err().flush();
    }
  }

  @Override
  public void close() {
    if (nextMillis != 0) {
      console.err().print(ERASE);
      console.err().flush();
    }
  }
}
