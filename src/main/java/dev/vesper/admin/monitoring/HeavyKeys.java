package dev.vesper.admin.monitoring;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.RespWriter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The keys with the largest totals, in bounded memory. When the table is full its lighter half
 * goes, so a total can be too low by what the key had when it was last dropped.
 */
final class HeavyKeys {
  private static final int MOST_KEYS = 1024;
  private static final int LONGEST_KEY = 512;

  private final Map<Bytes, long[]> totals = new HashMap<>();

  void add(Bytes key, long amount) {
    Bytes name = key.slice(0, Math.min(key.length(), LONGEST_KEY));
    long[] total = totals.get(name);
    if (total != null) {
      total[0] += amount;
      return;
    } else if (totals.size() == MOST_KEYS) {
      heaviestFirst().skip(MOST_KEYS / 2).toList().forEach(totals::remove);
    }
    totals.put(name.copy(), new long[] {amount});
  }

  private Stream<Bytes> heaviestFirst() {
    return totals.entrySet().stream()
        .sorted(Comparator.comparingLong(each -> -each.getValue()[0]))
        .map(Map.Entry::getKey);
  }

  /** Names and totals in turn. */
  void reply(RespWriter reply, int count, long unit) {
    List<Bytes> top = heaviestFirst().limit(count).toList();
    reply.array(2L * top.size());
    for (Bytes key : top) {
      reply.bulk(key);
      reply.integer(Objects.requireNonNull(totals.get(key))[0] / unit);
    }
  }
}
