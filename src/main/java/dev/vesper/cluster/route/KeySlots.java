package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.Slots;
import dev.vesper.cluster.shard.Duty;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.command.spec.KeyFinder;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.session.Session;
import dev.vesper.session.Transaction;
import dev.vesper.session.WatchedKeys;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The slots that a command touches. One is reused, as every command of a node needs it. */
final class KeySlots implements KeyFinder.Found {
  static final int NONE = -1;

  private final CommandTable commands;
  private final WatchedKeys watches;

  private final BitSet others = new BitSet();
  private Bytes[] args = {};
  private int first;
  private boolean unknown;
  private boolean writesAll;
  private boolean concernsData;
  private boolean mayWrite;
  private @Nullable Command coordinated;

  KeySlots(CommandTable commands, WatchedKeys watches) {
    this.commands = commands;
    this.watches = watches;
  }

  /** For EXEC, they are those of the transaction and of the watched keys. */
  KeySlots of(Session session, Command command, Bytes[] words) {
    first = NONE;
    unknown = false;
    writesAll = false;
    concernsData = false;
    mayWrite = false;
    coordinated = null;
    others.clear();
    Transaction transaction = session.transaction();
    if (transaction != null && command.has(Flag.RUNS_QUEUE)) {
      transaction
          .commands()
          .forEach(queued -> add(Objects.requireNonNull(commands.find(queued)), queued));
      watches.keysOf(session).forEach(watched -> add(Slots.of(watched.key())));
    } else {
      add(command, words);
    }
    return this;
  }

  /** The slot of the first key, or {@link #NONE}. */
  int first() {
    return first;
  }

  boolean areSeveral() {
    return unknown || !others.isEmpty();
  }

  /** Whether it is a write that names no key, such as FLUSHDB. */
  boolean writesAll() {
    return writesAll;
  }

  /** See {@link Duty#concerns}. */
  boolean concernsData() {
    return concernsData || first != NONE;
  }

  boolean mayWrite() {
    return mayWrite;
  }

  /** One of the commands that would be wrong on one shard of several, such as FT.SEARCH. */
  @Nullable Command coordinated() {
    return coordinated;
  }

  boolean anyIn(BitSet slots) {
    return first != NONE && (slots.get(first) || others.intersects(slots));
  }

  boolean areAllOwned(Ownership ownership) {
    return first == NONE
        || (ownership.owns(first)
            && (others.isEmpty() || others.stream().allMatch(ownership::owns)));
  }

  private void add(Command command, Bytes[] words) {
    args = words;
    command.findKeys(words, this);
    concernsData |= Duty.concerns(command, words);
    mayWrite |= command.mayReplicate(words);
    writesAll |= command.keys().isEmpty() && command.has(Flag.WRITE);
    if (command.has(Flag.COORDINATED) && command.requestPolicy(words) != RequestPolicy.OWNER) {
      coordinated = command;
    }
    List<Bytes> patterns = command.keyPatterns(words);
    for (int i = 0; i < patterns.size(); i++) {
      addPattern(patterns.get(i));
    }
  }

  @Override
  public void key(int position, KeyAccess access) {
    if (access != KeyAccess.NOT_A_KEY) {
      add(Slots.of(args[position]));
    }
  }

  private void add(int slot) {
    if (first == NONE) {
      first = slot;
    } else if (slot != first) {
      others.set(slot);
    }
  }

  /** The keys that a pattern makes have one slot only if a hash tag comes before its star. */
  private void addPattern(Bytes pattern) {
    int star = pattern.indexOf('*', 0);
    int open = pattern.indexOf('{', 0);
    int close = open < 0 ? -1 : pattern.indexOf('}', open);
    if (star > close && close > open + 1) {
      add(Slots.of(pattern));
    } else {
      unknown |= star >= 0;
    }
  }
}
