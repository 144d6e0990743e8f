package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.SocketClient;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Concurrent clients that append unique tokens to lists and read their lengths, in pipelines. The
 * lists then show what ran, how often and in which order.
 */
final class History {
  private static final int KEYS = 40;
  private static final int PIPELINE = 10;

  /** The length is what RPUSH answered, or one of these. */
  private record Write(int key, String token, int connection, long length) {
    static final long REFUSED = -1;
    static final long UNKNOWN = -2;
  }

  private final AtomicLongArray longestSeen = new AtomicLongArray(KEYS);
  private final Queue<Write> writes = new ConcurrentLinkedQueue<>();
  private final Queue<String> faults = new ConcurrentLinkedQueue<>();
  private final AtomicInteger connections = new AtomicInteger();
  private final AtomicLong acknowledged = new AtomicLong();
  private final AtomicLong unknown = new AtomicLong();
  private final List<CompletableFuture<Void>> clients = new ArrayList<>();
  private volatile boolean stopping;

  /** Two clients for each port. */
  History(List<Integer> ports) {
    for (int i = 0; i < 2 * ports.size(); i++) {
      int port = ports.get(i / 2);
      Random random = new Random(i);
      clients.add(
          CompletableFuture.runAsync(() -> run(port, random), task -> new Thread(task).start()));
    }
  }

  long unknown() {
    return unknown.get();
  }

  void awaitProgress() {
    long before = acknowledged.get();
    Await.until("more writes", () -> acknowledged.get() > before + 200);
  }

  private void run(int port, Random random) {
    while (!stopping) {
      int connection = connections.incrementAndGet();
      try (SocketClient client = new SocketClient(port)) {
        for (int round = 0; !stopping; round++) {
          exchange(client, connection, round, random);
          LockSupport.parkNanos(5_000_000);
        }
      } catch (UncheckedIOException e) {
        if (e.getCause() instanceof SocketTimeoutException) {
          faults.add("a client of port " + port + " was left hanging");
        }
        LockSupport.parkNanos(100_000_000);
      }
    }
  }

  private void exchange(SocketClient client, int connection, int round, Random random) {
    int[] keys = random.ints(PIPELINE, 0, KEYS).toArray();
    long[] atLeast = IntStream.of(keys).mapToLong(longestSeen::get).toArray();
    String prefix = connection + "." + round + ".";
    int answered = 0;
    try {
      client.sendRaw(
          IntStream.range(0, PIPELINE)
              .mapToObj(i -> "RPUSH h%d %s%d\r\nLLEN h%1$d\r\n".formatted(keys[i], prefix, i))
              .collect(Collectors.joining()));
      while (answered < PIPELINE) {
        int key = keys[answered];
        long written = outcome(client.next());
        record(new Write(key, prefix + answered, connection, written));
        long least = Math.max(atLeast[answered++], written);
        long read = outcome(client.next());
        if (read >= 0 && read < least) {
          faults.add("a stale read of h" + key + ": " + read + " after " + least);
        }
        longestSeen.accumulateAndGet(key, Math.max(written, read), Math::max);
      }
    } finally {
      for (; answered < PIPELINE; answered++) {
        record(new Write(keys[answered], prefix + answered, connection, Write.UNKNOWN));
      }
    }
  }

  private long outcome(Reply reply) {
    if (!reply.isError()) {
      return reply.number();
    } else if (!reply.text().matches("(CLUSTERDOWN|LOADING|UNKNOWN) .*")) {
      faults.add(reply.text());
    }
    return reply.text().startsWith("UNKNOWN") ? Write.UNKNOWN : Write.REFUSED;
  }

  private void record(Write write) {
    writes.add(write);
    acknowledged.addAndGet(write.length() > 0 ? 1 : 0);
    unknown.addAndGet(write.length() == Write.UNKNOWN ? 1 : 0);
  }

  void stop() {
    stopping = true;
  }

  void stopAndCheck(Client reader) {
    awaitProgress();
    stop();
    clients.forEach(CompletableFuture::join);
    assertThat(faults).isEmpty();
    for (int key = 0; key < KEYS; key++) {
      check(key, reader.ask("LRANGE h" + key + " 0 -1").texts());
    }
    reader.expect("DBSIZE", ":" + KEYS);
  }

  private void check(int key, List<String> list) {
    Map<String, Long> lengths = new HashMap<>();
    list.forEach(token -> lengths.put(token, lengths.size() + 1L));
    assertThat(lengths.size()).as("distinct tokens").isEqualTo(list.size());
    assertThat((long) list.size()).isGreaterThanOrEqualTo(longestSeen.get(key));
    Map<Integer, Long> latest = new HashMap<>();
    for (Write write : writes.stream().filter(each -> each.key() == key).toList()) {
      long length = lengths.getOrDefault(write.token(), Write.REFUSED);
      if (write.length() != Write.UNKNOWN) {
        assertThat(length).as("%s", write).isEqualTo(write.length());
      }
      if (length > 0) {
        assertThat(length)
            .as("the order of %s", write)
            .isGreaterThan(latest.getOrDefault(write.connection(), 0L));
        latest.put(write.connection(), length);
      }
    }
  }
}
