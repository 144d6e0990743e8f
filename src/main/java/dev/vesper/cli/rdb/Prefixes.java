package dev.vesper.cli.rdb;

import dev.vesper.bytes.Bytes;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Sizes by key prefix, in bounded memory. When there are too many prefixes the smaller half is
 * forgotten, so one that comes back is undercounted by what it had until then.
 */
final class Prefixes {
  private static final int MOST = 20_000;
  private static final int LONGEST = 200;

  private final Bytes separator;
  private final int depth;
  private final Map<Bytes, Tally> tallies = new HashMap<>();
  private boolean exact = true;

  Prefixes(Bytes separator, int depth) {
    this.separator = separator;
    this.depth = depth;
  }

  void add(Bytes key, long size) {
    Bytes prefix = prefixOf(key);
    Tally tally = tallies.get(prefix);
    if (tally == null) {
      if (tallies.size() == MOST) {
        largest(MOST).subList(MOST / 2, MOST).forEach(small -> tallies.remove(small.getKey()));
        exact = false;
      }
      tally = new Tally();
      tallies.put(prefix.copy(), tally);
    }
    tally.add(size);
  }

  /** Up to and including a separator. Empty for a key that has none. */
  private Bytes prefixOf(Bytes key) {
    int end = 0;
    for (int at = 0, found = 0; at < Math.min(LONGEST, key.length()) && found < depth; ) {
      if (key.slice(at, key.length()).startsWith(separator)) {
        at += separator.length();
        end = at;
        found++;
      } else {
        at++;
      }
    }
    return key.slice(0, end);
  }

  List<Map.Entry<Bytes, Tally>> largest(int count) {
    return tallies.entrySet().stream()
        .sorted(
            Comparator.<Map.Entry<Bytes, Tally>>comparingLong(each -> -each.getValue().bytes)
                .thenComparing(Map.Entry::getKey))
        .limit(count)
        .map(Map.Entry::copyOf)
        .toList();
  }

  boolean isExact() {
    return exact;
  }
}
