package dev.vesper.memory;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.JarServer;
import dev.vesper.testing.ModuleKeys;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The clients of {@link StressIT}. Each method is one round, and may be refused or cut off. */
final class Stressors {
  private static final int MB = 1 << 20;

  private final int port;
  private final Random random;

  Stressors(int port, long seed) {
    this.port = port;
    this.random = new Random(seed);
  }

  /** Pipelines on all types, within a bounded set of keys. */
  void write() {
    try (SocketClient client = new SocketClient(port)) {
      int count = random.nextInt(1, 400);
      for (int i = 0; i < count; i++) {
        String value = text(random.nextInt(1, 2000));
        int n = random.nextInt(1000);
        client.send(
            switch (random.nextInt(16)) {
              case 0 -> "RPUSH list " + value;
              case 1 -> "LTRIM list -2000 -1";
              case 2 -> "HSET hash f" + n + " " + value;
              case 3 -> "SADD set m" + n;
              case 4 -> "SPOP set 2";
              case 5 -> "ZADD zset " + random.nextInt(100) + " m" + n;
              case 6 -> "XADD stream MAXLEN ~ 1000 * f " + value;
              case 7 ->
                  "SETRANGE ballast:"
                      + random.nextInt(StressIT.BALLAST_KEYS)
                      + " "
                      + n
                      + " "
                      + value;
              case 8 -> "JSON.SET json $.f" + n + " '[\"" + value + "\"]'";
              case 9 -> "JSON.DEL json $.f" + n;
              case 10 ->
                  ModuleKeys.CREATE.get(n % ModuleKeys.CREATE.size())
                      + (n % ModuleKeys.CREATE.size() == 0 ? " NX" : "");
              case 11 -> ModuleKeys.writes(n).get(random.nextInt(1, ModuleKeys.KEYS.size()));
              case 12 ->
                  "HSET doc:"
                      + n % 500
                      + " t 'word"
                      + n
                      + " common' n "
                      + n
                      + " v "
                      + (1000 + n % 9000);
              case 13 ->
                  n % 50 == 0
                      ? "FT.DROPINDEX docs DD"
                      : "FT.CREATE docs PREFIX 1 doc: SCHEMA t TEXT n NUMERIC v VECTOR HNSW 6 TYPE FLOAT32 DIM 1 DISTANCE_METRIC L2";
              case 14 ->
                  n % 2 == 0
                      ? "FT.SEARCH docs '(wo* common)=>[KNN 5 @v $q]' PARAMS 2 q 1234 DIALECT 2"
                      : "FT.AGGREGATE docs * GROUPBY 1 @n REDUCE TOLIST 1 @t WITHCURSOR COUNT 9 MAXIDLE 100";
              // A cuckoo filter keeps each copy of an item, and in time would fill the heap.
              default -> n == 0 ? "DEL cuckoo" : "SET string:" + n + " " + value;
            });
      }
      IntStream.range(0, count).forEach(i -> client.next());
    }
  }

  void writeHugeValues() {
    try (SocketClient client = new SocketClient(port)) {
      Bytes value = Bytes.wrap(new byte[random.nextInt(1, random.nextInt(4) == 0 ? 60 : 10) * MB]);
      Arrays.fill(value.array(), (byte) random.nextInt('a', 'z'));
      String command = List.of("SET", "RPUSH", "SADD", "APPEND").get(random.nextInt(4));
      client.send(List.of(Bytes.of(command), Bytes.of("huge"), value));
      client.next();
      client.ask(List.of("DUMP huge", "COPY huge huge2", "TYPE huge").get(random.nextInt(3)));
      pause(300);
    } finally {
      SocketClient.callOnce(port, "DEL huge huge2");
    }
  }

  /** Clients that ask for much, read nothing, and then leave in one way or another. */
  void readSlowly() {
    crowd(
        30,
        client -> client.sendRaw("GET blob\r\nLRANGE list 0 -1\r\n".repeat(random.nextInt(1, 60))));
  }

  void listenSlowly() {
    crowd(8, client -> client.send(random.nextInt(8) == 0 ? "MONITOR" : "SUBSCRIBE news"));
  }

  /** Requests and transactions that never end. */
  void sendHalfway() {
    crowd(
        6,
        client -> {
          String part = text(random.nextInt(1, 4 * MB));
          client.sendRaw(
              random.nextBoolean()
                  ? "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$" + (part.length() * 3) + "\r\n" + part
                  : "MULTI\r\n" + "SET never 1\r\n".repeat(part.length() / 100));
        });
  }

  void publish() {
    try (SocketClient client = new SocketClient(port)) {
      for (int i = 0; i < 100; i++) {
        client.ask(List.of("PUBLISH", "news", text(random.nextInt(1, 100_000))));
      }
    }
  }

  void runScripts() {
    String script =
        switch (random.nextInt(4)) {
          case 0 -> "local t = {} for i = 1, 1e7 do t[i] = string.rep('x', 1000) .. i end";
          case 1 -> "for i = 1, 150000 do redis.call('incr', 'counter') end";
          case 2 -> "for i = 1, 2000 do redis.call('set', 'made:' .. i, string.rep('y', 3000)) end";
          default -> "return #redis.call('lrange', 'list', 0, -1)";
        };
    try (SocketClient client = new SocketClient(port)) {
      client.ask(List.of("EVAL", script, "0"));
    }
    pause(1000);
  }

  void takeSnapshots() {
    SocketClient.callOnce(port, random.nextBoolean() ? "BGSAVE" : "BGREWRITEAOF");
    pause(2000);
  }

  /** Freezes the replica for a while, or makes it begin again. */
  void disturb(JarServer replica) throws IOException, InterruptedException {
    pause(5000);
    if (random.nextBoolean()) {
      replica.signal("STOP");
      pause(3000);
      replica.signal("CONT");
    } else {
      SocketClient.callOnce(port, "CLIENT KILL TYPE replica");
    }
  }

  private void crowd(int most, Consumer<SocketClient> begin) {
    List<SocketClient> clients = new ArrayList<>();
    try {
      for (int i = random.nextInt(1, most); i > 0; i--) {
        SocketClient client = new SocketClient(port);
        clients.add(client);
        begin.accept(client);
        if (random.nextInt(4) == 0) {
          client.socket().shutdownOutput();
        } else if (random.nextBoolean()) {
          client.socket().setSoLinger(true, 0);
        }
      }
      pause(3000);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      clients.forEach(SocketClient::close);
    }
  }

  private String text(int length) {
    return String.valueOf((char) random.nextInt('a', 'z')).repeat(length);
  }

  private void pause(int mostMillis) {
    LockSupport.parkNanos(random.nextInt(mostMillis) * 1_000_000L);
  }
}
