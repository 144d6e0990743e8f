package dev.vesper.cluster.failover;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.failover.Operation.Kind;
import dev.vesper.cluster.failover.Operation.Outcome;
import dev.vesper.testing.Await;
import dev.vesper.testing.Reply;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Clients on every port of every node, and the history of what they were told. */
final class Workload implements AutoCloseable {
  private static final int KEYS = 8;
  private static final int PATIENCE_MILLIS = 1500;

  /** Both of its writes have to be there, or neither. */
  private static final String SCRIPT =
      "local n = redis.call('rpush', KEYS[1], ARGV[1]) if redis.call('incr', KEYS[2]) ~= n then return redis.error_reply('TORN') end return n";

  private static final Set<Kind> READS = EnumSet.of(Kind.LAST, Kind.READ, Kind.COUNT);

  private record Request(Kind kind, String key, String token, List<String> words) {}

  private final long origin = System.nanoTime();
  private final Queue<Operation> history = new ConcurrentLinkedQueue<>();
  private final Queue<String> surprises = new ConcurrentLinkedQueue<>();
  private final Set<Integer> onlyReading = ConcurrentHashMap.newKeySet();
  private final AtomicLong tokens = new AtomicLong();
  private final AtomicLong acknowledged = new AtomicLong();
  private final List<CompletableFuture<Void>> clients = new ArrayList<>();
  private volatile boolean stopping;

  Workload(Nodes nodes, Random seeds) {
    for (int node : nodes.all()) {
      for (int port : List.of(nodes.port(node), nodes.directPort(node))) {
        Random random = new Random(seeds.nextLong());
        clients.add(
            CompletableFuture.runAsync(
                () -> run(node, port, random), task -> new Thread(task).start()));
      }
    }
  }

  /** A primary that has an unconfirmed write answers no read, so only readers test its lease. */
  void setOnlyReading(int node, boolean on) {
    if (on) {
      onlyReading.add(node);
    } else {
      onlyReading.remove(node);
    }
  }

  void awaitProgress() {
    long before = acknowledged.get();
    Await.until("more writes", () -> acknowledged.get() > before + 100);
  }

  private void run(int node, int port, Random random) {
    while (!stopping) {
      try (SocketClient client = new SocketClient(port)) {
        client.socket().setSoTimeout(PATIENCE_MILLIS);
        while (!stopping) {
          exchange(
              client,
              Stream.generate(() -> next(random))
                  .filter(each -> READS.contains(each.kind()) || !onlyReading.contains(node))
                  .limit(1 + random.nextInt(6))
                  .toList());
          LockSupport.parkNanos(random.nextLong(60_000_000));
        }
      } catch (IOException | UncheckedIOException e) {
        LockSupport.parkNanos(100_000_000);
      }
    }
  }

  private Request next(Random random) {
    int number = random.nextInt(KEYS);
    String token = "t" + tokens.incrementAndGet();
    return switch (random.nextInt(10)) {
      case 0 -> request(Kind.APPEND, "RPUSH", "list" + number, token);
      case 1 ->
          new Request(
              Kind.APPEND,
              "{scripted" + number + "}",
              token,
              List.of(
                  "EVAL",
                  SCRIPT,
                  "2",
                  "{scripted" + number + "}",
                  "{scripted" + number + "}count",
                  token));
      case 2 -> request(Kind.LAST, "LINDEX", "list" + number, "-1");
      case 3 -> request(Kind.LAST, "LINDEX", "{scripted" + number + "}", "-1");
      case 4 -> request(Kind.WRITE, "SET", "register" + number, token);
      case 5 -> request(Kind.READ, "GET", "register" + number);
      case 6 -> request(Kind.INCREMENT, "INCR", "counter" + number);
      case 7 -> request(Kind.COUNT, "GET", "counter" + number);
      case 8 -> request(Kind.PUSH, "RPUSH", "queue" + number, token);
      default -> request(Kind.POP, "BLPOP", "queue" + number, "0.05");
    };
  }

  private static Request request(Kind kind, String... words) {
    return new Request(kind, words[1], words[words.length - 1], List.of(words));
  }

  /** As one pipeline. */
  private void exchange(SocketClient client, List<Request> requests) {
    long start = now();
    int answered = 0;
    try {
      requests.forEach(each -> client.send(each.words().stream().map(Bytes::of).toList()));
      for (; answered < requests.size(); answered++) {
        record(requests.get(answered), client.next(), start);
      }
    } finally {
      requests
          .subList(answered, requests.size())
          .forEach(each -> record(each, Outcome.UNKNOWN, null, start));
    }
  }

  private void record(Request request, Reply reply, long start) {
    if (!reply.isError()) {
      String result =
          reply.type() == '_' ? null : reply.type() == '*' ? reply.get(1).text() : reply.text();
      record(request, Outcome.DONE, result, start);
      acknowledged.addAndGet(READS.contains(request.kind()) ? 0 : 1);
    } else if (reply.text().matches("(CLUSTERDOWN|MOVED|LOADING|MISCONF) .*")) {
      record(request, Outcome.REFUSED, null, start);
    } else {
      record(request, Outcome.UNKNOWN, null, start);
      if (!reply.text().startsWith("UNKNOWN ")) {
        surprises.add("an unexpected reply: " + reply + " to " + request.words());
      }
    }
  }

  private void record(Request request, Outcome outcome, String result, long start) {
    long end = outcome == Outcome.UNKNOWN ? Operation.NEVER : now();
    history.add(
        new Operation(request.kind(), request.key(), request.token(), outcome, result, start, end));
  }

  private long now() {
    return System.nanoTime() - origin;
  }

  long size() {
    return history.size();
  }

  /** Stops the clients, reads what is there, and returns what cannot be explained. */
  List<String> check(SocketClient reader) {
    close();
    for (int number = 0; number < KEYS; number++) {
      exchange(
          reader,
          List.of(
              request(Kind.READ, "GET", "register" + number),
              request(Kind.COUNT, "GET", "counter" + number)));
    }
    HistoryChecker checker = new HistoryChecker();
    history.stream()
        .collect(Collectors.groupingBy(Operation::key))
        .forEach(
            (key, operations) -> {
              switch (operations.get(0).kind()) {
                case APPEND, LAST -> checker.checkList(operations, contents(reader, key));
                case PUSH, POP -> checker.checkQueue(operations, contents(reader, key));
                case WRITE, READ -> checker.checkRegister(endingWithAnswer(operations));
                case INCREMENT, COUNT -> checker.checkCounter(endingWithAnswer(operations));
              }
            });
    return Stream.concat(checker.violations().stream(), surprises.stream()).toList();
  }

  private static List<Operation> endingWithAnswer(List<Operation> operations) {
    assertThat(operations.get(operations.size() - 1).isDone()).as("the last read").isTrue();
    return operations;
  }

  private static List<String> contents(SocketClient reader, String key) {
    Reply reply = reader.ask("LRANGE " + key + " 0 -1");
    assertThat(reply.isError()).as("%s", reply).isFalse();
    return reply.texts();
  }

  @Override
  public void close() {
    stopping = true;
    clients.forEach(CompletableFuture::join);
  }
}
