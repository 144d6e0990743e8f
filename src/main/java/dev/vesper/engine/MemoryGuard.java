package dev.vesper.engine;

import dev.vesper.command.Flag;
import dev.vesper.command.Gate;
import dev.vesper.config.settings.MemorySettings;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Use;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the data within {@code maxmemory}, and within its part of the budget, by evicting keys or
 * by refusing the commands that add to it.
 */
public final class MemoryGuard {
  public static final String REFUSAL = "OOM command not allowed when used memory > 'maxmemory'.";

  private static final Logger LOG = LoggerFactory.getLogger(MemoryGuard.class);
  private static final long NO_LIMIT = Long.MAX_VALUE;
  private static final long EVICTION_NANOS = 500_000;

  /** By how much the data may change before the budget is told. */
  private static final long STEP = 64 * 1024;

  private final Server server;
  private final Keyspace keyspace;
  private final Budget budget;
  private final Account account;
  private final Gate refusing =
      (session, command, args) ->
          command.has(Flag.DENYOOM) && !session.isInternal() ? REFUSAL : null;

  private long maxmemory;
  private long ceiling = NO_LIMIT;
  private long counted;
  private boolean crowded;
  private boolean exhausted;
  private boolean warned;
  private long sizeAfterEviction;
  private boolean full;

  /** Up to this size there is nothing to do, which is all that a command usually pays to learn. */
  private long calmUpTo;

  MemoryGuard(Server server) {
    this.server = server;
    this.keyspace = server.keyspace();
    this.budget = server.ledger().budget();
    this.account = server.ledger().open(Use.DATA);
    account();
    configure();
    MemorySettings.onChange(server.config(), this::configure);
  }

  private void configure() {
    long setting = server.config().get(MemorySettings.MAXMEMORY);
    maxmemory = setting == 0 ? NO_LIMIT : setting;
    sizeAfterEviction = keyspace.memoryUsage();
    calmUpTo = -1;
  }

  /** Whether commands that add data are being refused. It does not change during a command. */
  public boolean isFull() {
    return full;
  }

  /** The gate that refuses them. */
  public Gate gate() {
    return refusing;
  }

  /** Between two commands. True if there is more to evict. */
  public boolean makeRoom() {
    return keyspace.memoryUsage() > calmUpTo && enforce();
  }

  /** The size that the budget allows the data now. */
  public long ceiling() {
    return ceiling;
  }

  /** Whether not even a master's writes can be taken. */
  boolean isExhausted() {
    return exhausted;
  }

  /** Tells the budget the data's size, and learns what is left. This is safe at any time. */
  public void account() {
    counted = keyspace.memoryUsage();
    long spare = keyspace.spareMemory();
    account.set(counted + spare);
    // Free slots count by half, or evicting keys, which frees only slots, would never be enough.
    ceiling = Math.max(0, counted + budget.lastingRoom() + spare / 2);
    exhausted = budget.overdraftRoom() < 0;
    calmUpTo = -1;
  }

  /** Notices what other servers, and a host, have taken or freed. */
  void review() {
    account();
    crowded = counted > budget.heap() / 100 && budget.isCrowded();
    warned &= counted > ceiling / 2;
  }

  private boolean enforce() {
    if (Math.abs(keyspace.memoryUsage() - counted) > STEP) {
      boolean percentPassed =
          keyspace.memoryUsage() / (budget.heap() / 100) != counted / (budget.heap() / 100);
      if (percentPassed) {
        review();
      } else {
        account();
      }
      server.pressure().relieve();
    }
    long limit = Math.min(maxmemory, crowded ? Math.min(ceiling, counted - 1) : ceiling);
    boolean evicting = maxmemory != NO_LIMIT && evict(limit);
    full = keyspace.memoryUsage() > limit && !evicting;
    if (full) {
      server.dispatcher().close(refusing);
      warnOnce(limit);
    } else {
      server.dispatcher().open(refusing);
    }
    calmUpTo = full ? -1 : Math.min(limit, counted + STEP);
    return evicting;
  }

  /** Frees at least what was added since the last time, and more for a moment. */
  private boolean evict(long limit) {
    long end = System.nanoTime() + EVICTION_NANOS;
    boolean possible = true;
    while (possible
        && keyspace.memoryUsage() > limit
        && (keyspace.memoryUsage() > Math.max(limit, sizeAfterEviction)
            || System.nanoTime() - end < 0)) {
      possible = keyspace.evictOne();
      server.effects().commitOneByOne();
    }
    sizeAfterEviction = keyspace.memoryUsage();
    return possible && sizeAfterEviction > limit;
  }

  private void warnOnce(long limit) {
    if (limit < maxmemory && !warned) {
      warned = true;
      LOG.warn(
          "The heap of {} MB is nearly full, so the data may not grow past {} MB. Give the JVM more, or set maxmemory.",
          budget.heap() >> 20,
          limit >> 20);
    }
  }
}
