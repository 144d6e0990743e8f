package dev.vesper.config.settings;

import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.util.List;

/** How much memory the data and the clients may take, and what goes when it is used up. */
public final class MemorySettings {
  /** What to evict. */
  public enum Policy {
    VOLATILE_LRU,
    VOLATILE_LFU,
    VOLATILE_RANDOM,
    VOLATILE_TTL,
    ALLKEYS_LRU,
    ALLKEYS_LFU,
    ALLKEYS_RANDOM,
    NOEVICTION,
    VOLATILE_LRM,
    ALLKEYS_LRM;

    /** Whether only keys with a lifetime may go. */
    public boolean isVolatile() {
      return name().startsWith("VOLATILE");
    }

    /** Under "least recently modified", only a write is a use. */
    public boolean countsReads() {
      return this != VOLATILE_LRM && this != ALLKEYS_LRM;
    }

    public boolean countsUses() {
      return this == VOLATILE_LFU || this == ALLKEYS_LFU;
    }
  }

  /** A number of bytes, or a percentage of {@code maxmemory}. */
  public record Allowance(long amount, boolean isPercentage) {
    private static Allowance parse(String text) {
      if (!text.endsWith("%")) {
        return new Allowance(Syntax.parseMemory(text), false);
      }
      if (!text.matches("(100|[1-9]?[0-9])%")) {
        throw new ConfigException("percentage argument must be less or equal to 100");
      }
      return new Allowance(Syntax.parseLong(text.replace("%", "")), true);
    }

    public long bytes(long maxmemory) {
      return isPercentage ? maxmemory / 100 * amount : amount;
    }

    @Override
    public String toString() {
      return amount + (isPercentage ? "%" : "");
    }
  }

  public static final Setting<Long> MAXMEMORY =
      new Setting<>(
          "maxmemory",
          Syntax.SIZE,
          "0",
          "The most that keys, values and their tables may take. 0 leaves only the heap's limit.");
  public static final Setting<Policy> MAXMEMORY_POLICY =
      new Setting<>(
          "maxmemory-policy",
          Syntax.choice(Policy.class),
          "noeviction",
          "Which keys make room at `maxmemory`.");
  public static final Setting<Integer> MAXMEMORY_SAMPLES =
      new Setting<>(
          "maxmemory-samples",
          Syntax.integer(1, 64),
          "5",
          "More looks at more keys for each one evicted, and chooses better.");
  public static final Setting<Allowance> MAXMEMORY_CLIENTS =
      new Setting<>(
          "maxmemory-clients",
          Syntax.word("size or percentage", Allowance::parse, Allowance::toString),
          "0",
          "The most that all clients' waiting commands and replies may take. Past it the largest is closed. 0 leaves only the memory budget.");
  public static final Setting<Integer> LFU_LOG_FACTOR =
      new Setting<>(
          "lfu-log-factor", Syntax.NATURAL, "10", "How slowly a key's count of uses rises.");
  public static final Setting<Integer> LFU_DECAY_TIME =
      new Setting<>(
          "lfu-decay-time",
          Syntax.NATURAL,
          "1",
          "The idle minutes that take one off that count. 0 never does.");

  static final List<Setting<?>> ALL =
      List.of(
          MAXMEMORY,
          MAXMEMORY_POLICY,
          MAXMEMORY_SAMPLES,
          MAXMEMORY_CLIENTS,
          LFU_LOG_FACTOR,
          LFU_DECAY_TIME);

  private MemorySettings() {}

  public static void onChange(Config config, Runnable listener) {
    ALL.forEach(setting -> config.onChange(setting, listener));
  }
}
