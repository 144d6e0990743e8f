package dev.vesper.search.index;

import dev.vesper.command.CommandException;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Account;

/**
 * Asks the budget before a document is indexed. The budget hears of the data's size only between
 * commands, so what the indexes have grown by since is asked for too.
 */
final class Room {
  private static final long SMALL = 256 << 10;

  private final Keyspace keyspace;
  private final Account account;
  private long grown;

  Room(Keyspace keyspace, Account account) {
    this.keyspace = keyspace;
    this.account = account;
  }

  /** A command's writes, or a slice of a scan, are about to be indexed. */
  void begin() {
    grown = 0;
  }

  void count(long bytes) {
    grown += bytes;
    keyspace.countBesideKeys(bytes);
  }

  void require(long bytes) {
    if (!fits(bytes)) {
      throw CommandException.of("There is not enough memory to index the document");
    }
  }

  private boolean fits(long bytes) {
    long wanted = bytes + Math.max(0, grown);
    if (wanted <= SMALL) {
      return true;
    }
    boolean fits = account.tryReserve(wanted);
    account.release(fits ? wanted : 0);
    return fits;
  }
}
