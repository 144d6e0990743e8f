package dev.vesper.keyspace;

import dev.vesper.config.Config;
import dev.vesper.config.settings.MemorySettings;
import dev.vesper.config.settings.MemorySettings.Policy;
import dev.vesper.type.Value;
import java.util.Objects;

/** Chooses the key to evict: the least wanted of a random sample. */
final class Evictor {
  /** Redis carries good candidates over from one eviction to the next. A larger sample does too. */
  private static final int SAMPLE_FACTOR = 2;

  private final Keyspace keyspace;
  private Policy policy = Policy.NOEVICTION;
  private int sampleSize;

  private long victim;
  private long victimScore;
  private int seen;

  Evictor(Keyspace keyspace) {
    this.keyspace = keyspace;
  }

  void configure(Config config) {
    policy = config.get(MemorySettings.MAXMEMORY_POLICY);
    boolean random = policy == Policy.ALLKEYS_RANDOM || policy == Policy.VOLATILE_RANDOM;
    sampleSize = random ? 1 : config.get(MemorySettings.MAXMEMORY_SAMPLES) * SAMPLE_FACTOR;
  }

  /** False if the policy allows no key to go. */
  boolean evictOne() {
    Database chosen = null;
    long address = Pages.NONE;
    long score = Long.MIN_VALUE;
    for (Database database : keyspace.databases()) {
      if (policy != Policy.NOEVICTION
          && (policy.isVolatile() ? database.volatileKeys() : database.size()) > 0) {
        sample(database.contents.store);
        if (chosen == null || victimScore > score) {
          chosen = database;
          address = victim;
          score = victimScore;
        }
      }
    }
    if (chosen != null) {
      chosen.contents.evict(address);
    }
    return chosen != null;
  }

  private void sample(EntryStore store) {
    seen = 0;
    if (policy.isVolatile() && store.volatileKeys() < store.table.size() / 4) {
      sampleByDeadlines(store);
      return;
    }
    for (int tries = 0; seen < sampleSize && (seen == 0 || tries < 8 * sampleSize); tries++) {
      consider(store, store.table.random(keyspace.random()));
    }
  }

  /** Few keys have a lifetime, so look only in the blocks of pages that have a deadline. */
  private void sampleByDeadlines(EntryStore store) {
    long start = store.table.random(keyspace.random());
    Page page = store.pages.page(start);
    int from = Pages.offset(start);
    int wanted = (int) Math.min(sampleSize, store.volatileKeys());
    while (seen < wanted) {
      Page current = page;
      current.visitDeadlines(
          from,
          Value.NEVER,
          () -> seen < wanted,
          at -> {
            consider(store, Pages.address(current, at));
            return store.deadline(Pages.address(current, at));
          });
      Page next = store.pages.from(current.id + 1);
      page = next == null ? Objects.requireNonNull(store.pages.from(0)) : next;
      from = 0;
    }
  }

  private void consider(EntryStore store, long address) {
    long header = store.header(address);
    if (policy.isVolatile() && !Entry.hasExpiry(header)) {
      return;
    }
    long score =
        switch (policy) {
          case ALLKEYS_LRU, VOLATILE_LRU, ALLKEYS_LRM, VOLATILE_LRM ->
              keyspace.accessClock().idleSeconds(Entry.access(header));
          case ALLKEYS_LFU, VOLATILE_LFU -> -keyspace.accessClock().frequency(Entry.access(header));
          case VOLATILE_TTL -> -store.expireAt(address);
          case ALLKEYS_RANDOM, VOLATILE_RANDOM, NOEVICTION -> keyspace.random().nextInt();
        };
    if (seen++ == 0 || score > victimScore) {
      victim = address;
      victimScore = score;
    }
  }
}
