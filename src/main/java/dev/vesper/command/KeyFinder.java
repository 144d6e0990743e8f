package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import java.util.stream.Stream;

/** Finds the keys of a command whose options decide more than a {@link KeySpec} can say. */
@FunctionalInterface
public interface KeyFinder {
  /** Takes each key's position, and what is done to it. */
  @FunctionalInterface
  interface Found {
    void key(int position, KeyAccess access);
  }

  void find(Bytes[] args, Found found);

  /** SET reads only with GET. */
  static void set(Bytes[] args, Found found) {
    boolean gets = Stream.of(args).skip(3).anyMatch(word -> word.is("get"));
    found.key(1, gets ? KeyAccess.READS_AND_UPDATES : KeyAccess.OVERWRITES);
  }

  /** BITFIELD counts as a write unless it plainly only reads. */
  static void bitField(Bytes[] args, Found found) {
    int at = 2;
    while (at < args.length && (args[at].is("get") || args[at].is("overflow"))) {
      at += args[at].is("get") ? 3 : 2;
    }
    found.key(1, at == args.length ? KeyAccess.READS : KeyAccess.READS_AND_UPDATES);
  }

  /** The last STORE counts, and a pattern may itself be the word "store". */
  static void sort(Bytes[] args, Found found) {
    found.key(1, KeyAccess.READS);
    int destination = 0;
    for (int at = 2; at < args.length - 1; at++) {
      if (args[at].is("store")) {
        destination = ++at;
      } else if (args[at].is("by") || args[at].is("get")) {
        at++;
      }
    }
    if (destination > 0) {
      found.key(destination, KeyAccess.OVERWRITES);
    }
  }

  /** With KEYS, the place of the one key is left empty. */
  static void migrate(Bytes[] args, Found found) {
    int at = 6;
    while (at < args.length && !args[at].is("keys")) {
      at += args[at].is("auth2") ? 3 : args[at].is("auth") ? 2 : 1;
    }
    if (at >= args.length || !args[3].isEmpty()) {
      found.key(3, KeyAccess.READS_AND_DELETES);
    }
    while (++at < args.length) {
      found.key(at, KeyAccess.READS_AND_DELETES);
    }
  }

  /** A group or a consumer may be named "streams". */
  static void readGroup(Bytes[] args, Found found) {
    int at = 1;
    while (at < args.length && !args[at].is("streams")) {
      at += args[at].is("group") ? 3 : 1;
    }
    for (int i = 1; i <= (args.length - at - 1) / 2; i++) {
      found.key(at + i, KeyAccess.READS);
    }
  }
}
