package dev.vesper.engine.memory;

import dev.vesper.command.Flag;
import dev.vesper.command.Gate;
import dev.vesper.config.Config;
import dev.vesper.config.settings.MemorySettings;
import dev.vesper.engine.check.Gates;
import dev.vesper.engine.write.Effects;
import dev.vesper.engine.write.Shard;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Budget;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the data within {@code maxmemory}, and within its part of the budget, by evicting keys or
 * by refusing the commands that add to it.
 */
public final class MemoryGuard {
  public static final ErrorReply REFUSAL =
      ErrorCode.OOM.reply("command not allowed when used memory > 'maxmemory'.");

  private static final Logger LOG = LoggerFactory.getLogger(MemoryGuard.class);
  private static final long NO_LIMIT = Long.MAX_VALUE;
  private static final long EVICTION_NANOS = 500_000;

  /** By how much the data may change before the budget is told. */
  private static final long STEP = 64 * 1024;

  private final Config config;
  private final Effects effects;
  private final Pressure pressure;
  private final Gates gates;
  private final Keyspace keyspace;
  private final Budget budget;
  private final DataAccount data;
  private final Gate refusing =
      (session, command, args) ->
          command.has(Flag.DENYOOM) && !session.isInternal() ? REFUSAL : null;

  private long maxmemory;

  private boolean crowded;

  private boolean warned;
  private long sizeAfterEviction;
  private boolean full;

  public MemoryGuard(Config config, Shard shard, DataAccount data, Pressure pressure, Gates gates) {
    this.config = config;
    this.keyspace = shard.keyspace();
    this.effects = shard.effects();
    this.data = data;
    this.budget = data.budget();
    this.pressure = pressure;
    this.gates = gates;
    configure();
    MemorySettings.onChange(config, this::configure);
  }

  private void configure() {
    long setting = config.get(MemorySettings.MAXMEMORY);
    maxmemory = setting == 0 ? NO_LIMIT : setting;
    sizeAfterEviction = keyspace.memoryUsage();
    data.stayCalmUpTo(-1);
  }

  /** Whether commands that add data are being refused. It does not change during a command. */
  public boolean isFull() {
    return full;
  }

  /** Between two commands. True if there is more to evict. */
  public boolean makeRoom() {
    return !data.isCalm() && enforce();
  }

  /** Notices what other servers, and a host, have taken or freed. */
  public void review() {
    data.update();
    crowded = data.counted() > budget.heap() / 100 && budget.isCrowded();
    warned &= data.counted() > data.ceiling() / 2;
  }

  private boolean enforce() {
    if (Math.abs(keyspace.memoryUsage() - data.counted()) > STEP) {
      boolean percentPassed =
          keyspace.memoryUsage() / (budget.heap() / 100) != data.counted() / (budget.heap() / 100);
      if (percentPassed) {
        review();
      } else {
        data.update();
      }
      pressure.relieve();
    }
    long limit =
        Math.min(
            maxmemory, crowded ? Math.min(data.ceiling(), data.counted() - 1) : data.ceiling());
    boolean evicting = maxmemory != NO_LIMIT && evict(limit);
    full = keyspace.memoryUsage() > limit && !evicting;
    if (full) {
      gates.close(refusing);
      warnOnce(limit);
    } else {
      gates.open(refusing);
    }
    data.stayCalmUpTo(full ? -1 : Math.min(limit, data.counted() + STEP));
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
      effects.commitOneByOne();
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
