package dev.vesper.cli.rdb;

/** A number of keys, and their size together. */
final class Tally {
  long keys;
  long bytes;

  void add(long size) {
    keys++;
    bytes += size;
  }
}
