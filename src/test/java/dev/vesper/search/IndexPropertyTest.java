package dev.vesper.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Budget;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Through random writes, each query finds what a plain scan of the keys finds. */
class IndexPropertyTest {
  private static final String SCHEMA =
      " PREFIX 1 d: SCHEMA t TEXT NOSTEM u TEXT NOSTEM g TAG INDEXMISSING n NUMERIC";
  private static final List<String> WORDS = List.of("red", "reed", "green", "blue", "cork", "corn");

  private record Clause(String text, Predicate<Map<String, String>> holds) {}

  private final TestEngine engine = new TestEngine(Map.of("search-timeout", "0"));
  private final Client client = engine.connect();
  private final Random random = new Random(1);

  @Test
  void queriesAgreeWithAScanThroughRandomWrites() {
    long empty = engine.parts().keyspace().memoryUsage();
    client.given("FT.CREATE i" + SCHEMA);
    for (int round = 0; round < 25; round++) {
      IntStream.range(0, 150).forEach(i -> write());
      engine.jump(40);
      List<Clause> clauses = Stream.generate(() -> clause(3)).limit(12).toList();
      // The queries go first, since the scan removes what has expired.
      List<List<String>> found = clauses.stream().map(each -> search(each.text(), "1000")).toList();
      Map<String, Map<String, String>> all = scan();
      for (int i = 0; i < clauses.size(); i++) {
        Clause clause = clauses.get(i);
        assertThat(found.get(i))
            .as(clause.text())
            .containsExactlyInAnyOrderElementsOf(
                all.keySet().stream().filter(key -> clause.holds().test(all.get(key))).toList());
        assertThat(search(clause.text(), "5"))
            .as(clause.text())
            .isEqualTo(search(clause.text(), "1000").stream().limit(5).toList());
      }
    }
    client.given("FLUSHALL");
    assertThat(engine.parts().keyspace().memoryUsage()).isEqualTo(empty);
  }

  @Test
  void skippedBlocksOfALongListHideNoneOfTheBest() {
    client.given("FT.CREATE i" + SCHEMA);
    for (int round = 0; round < 8; round++) {
      for (int i = 0; i < 600; i++) {
        int times = random.nextInt(100) == 0 ? 2 + random.nextInt(3) : 1;
        String text = "red ".repeat(times) + "blue ".repeat(1 + random.nextInt(30));
        client.given("HSET d:" + random.nextInt(900) + " t '" + text + "'");
      }
      assertThat(search("red", "5")).isEqualTo(search("red", "1000").subList(0, 5));
    }
  }

  @Test
  void keysThatAreThereAreIndexedInSlicesWhileOthersWrite() {
    IntStream.range(0, 5000).forEach(i -> client.given("HSET d:" + i + " n " + i));
    client.given("MULTI", "FT.CREATE i" + SCHEMA, "FT.INFO i", "DEL d:7", "HSET d:8 n -1");
    assertThat(client.call("EXEC")).contains("+indexing, :1");
    Await.until(
        "the scan", () -> !engine.step() && client.call("FT.INFO i").contains("+indexing, :0"));
    client.expect("FT.SEARCH i '@n:[0 inf]' LIMIT 0 0", "[:4998]");
  }

  @Test
  void graphFindsTheNearestAfterEveryVectorWasReplaced() {
    String field = " 6 TYPE FLOAT32 DIM 8 DISTANCE_METRIC L2";
    client.given(
        "FT.CREATE graph SCHEMA v VECTOR HNSW" + field,
        "FT.CREATE flat SCHEMA v VECTOR FLAT" + field);
    IntStream.range(0, 4500)
        .forEach(i -> client.ask(List.of("HSET", "k" + i % 1500, "v", vector())));
    int agreed = 0;
    for (int i = 0; i < 50; i++) {
      String query = vector();
      List<List<Reply>> both =
          Stream.of("graph", "flat")
              .map(
                  index ->
                      client
                          .ask(
                              List.of(
                                  "FT.SEARCH",
                                  index,
                                  "*=>[KNN 10 @v $q EF_RUNTIME 30]",
                                  "NOCONTENT",
                                  "PARAMS",
                                  "2",
                                  "q",
                                  query,
                                  "DIALECT",
                                  "2"))
                          .elements()
                          .subList(1, 11))
              .toList();
      agreed += (int) both.get(0).stream().filter(both.get(1)::contains).count();
    }
    assertThat(agreed).isGreaterThanOrEqualTo(475);
  }

  @Test
  void longQueryEndsAtItsTimeoutAlsoInAScript() {
    client.given("FT.CREATE i" + SCHEMA);
    IntStream.range(0, 2000).forEach(i -> client.given("HSET d:" + i + " t word" + i));
    String query = "FT.SEARCH i " + "%%%zzzzzzz%%%|".repeat(10_000) + "word7 NOCONTENT TIMEOUT 20";
    client.given("HELLO 3");
    assertThat(client.call(query)).contains("Timeout limit was reached");
    client.given("CONFIG SET search-on-timeout fail");
    client.expect(query, "-Timeout limit was reached");
    client.expect(
        "EVAL 'return redis.pcall(unpack(ARGV))' 0 " + query, "-Timeout limit was reached");
    assertThat(client.call("FT.SEARCH i word7 NOCONTENT")).contains("d:7");
  }

  @Test
  void queriesPastALimitAreRefused() {
    client.given("FT.CREATE i" + SCHEMA);
    assertThat(client.ask(List.of("FT.SEARCH", "i", "(".repeat(100_000))).text())
        .contains("nesting");
    assertThat(client.ask(List.of("FT.SEARCH", "i", "x|".repeat(100_000))).text())
        .contains("items");
    assertThat(client.ask(List.of("FT.AGGREGATE", "i", "*", "FILTER", "1+".repeat(100_000))).text())
        .contains("too long");
  }

  @Test
  void documentThatTheBudgetCannotIndexIsLeftOut() {
    Client small = new TestEngine(Map.of(), new Budget(64 << 20)).connect();
    small.given("FT.CREATE i" + SCHEMA, "HSET d:1 t word");
    String text =
        IntStream.range(0, 400_000).mapToObj(i -> "w" + i).collect(Collectors.joining(" "));
    assertThat(small.ask(List.of("HSET", "d:2", "t", text)).number()).isEqualTo(1);
    assertThat(small.call("FT.INFO i")).contains("+num_docs, :1", "not enough memory");
  }

  @Test
  void indexCountsTowardsMaxmemory() {
    client.given(
        "FT.CREATE i" + SCHEMA, "CONFIG SET maxmemory 8mb maxmemory-policy allkeys-random");
    IntStream.range(0, 20_000)
        .forEach(i -> client.given("HSET d:" + i + " t 'a" + i + " b" + i + "'"));
    long keys = client.ask("DBSIZE").number();
    assertThat(keys).isBetween(5_000L, 15_000L);
    client.expect("FT.SEARCH i * LIMIT 0 0", "[:" + keys + "]");
  }

  private String vector() {
    ByteBuffer buffer = ByteBuffer.allocate(32).order(ByteOrder.LITTLE_ENDIAN);
    random.doubles(8).forEach(x -> buffer.putFloat((float) x));
    return Bytes.wrap(buffer.array()).toString();
  }

  private List<String> search(String query, String count) {
    Reply reply =
        client.ask(
            List.of("FT.SEARCH", "i", query, "NOCONTENT", "LIMIT", "0", count, "DIALECT", "2"));
    assertThat(reply.isError()).as(query + ": " + reply).isFalse();
    return reply.texts().subList(1, reply.elements().size());
  }

  private Map<String, Map<String, String>> scan() {
    Map<String, Map<String, String>> all = new HashMap<>();
    for (String key : client.ask("KEYS d:*").texts()) {
      List<String> pairs = client.ask("HGETALL " + key).texts();
      for (int i = 0; i < pairs.size(); i += 2) {
        all.computeIfAbsent(key, any -> new HashMap<>()).put(pairs.get(i), pairs.get(i + 1));
      }
    }
    all.values().removeIf(hash -> "bad".equals(hash.get("n")));
    return all;
  }

  private String key() {
    return (random.nextInt(10) == 0 ? "x:" : "d:") + random.nextInt(900);
  }

  private String word() {
    return WORDS.get(random.nextInt(WORDS.size()));
  }

  private void write() {
    String key = key();
    client.ask(
        switch (random.nextInt(20)) {
          case 0 -> "DEL " + key;
          case 1 -> "RENAME " + key + " " + key();
          case 2 -> "COPY " + key + " " + key() + " REPLACE";
          case 3 -> "PEXPIRE " + key + " " + random.nextInt(200);
          case 4 -> "HPEXPIRE " + key + " " + random.nextInt(200) + " FIELDS 1 g";
          case 5 -> "PERSIST " + key;
          case 6 -> "SET " + key + " text";
          case 7 -> "HSET " + key + " n bad";
          case 8 -> "HDEL " + key + " t g";
          case 9 ->
              "EVAL \"redis.call('restore', KEYS[2], 0, redis.call('dump', KEYS[1]), 'replace')\" 2 "
                  + key
                  + " "
                  + key();
          case 10 -> "MOVE " + key + " 1";
          default ->
              "HSET %s t '%s %s %s' u %s g %s,%s n %d"
                  .formatted(
                      key, word(), word(), word(), word(), word(), word(), random.nextInt(50));
        });
  }

  private static boolean has(Map<String, String> hash, String field, String part) {
    return (" " + hash.getOrDefault(field, "").replace(',', ' ') + " ").contains(part);
  }

  private Clause clause(int depth) {
    String word = word();
    String next = word();
    int low = random.nextInt(50);
    return switch (random.nextInt(depth == 0 ? 7 : 12)) {
      case 0 ->
          new Clause(
              word, hash -> has(hash, "t", " " + word + " ") || has(hash, "u", " " + word + " "));
      case 1 -> new Clause("@u:" + word, hash -> has(hash, "u", " " + word + " "));
      case 2 ->
          new Clause(
              "@t:" + word.substring(0, 2) + "*",
              hash -> has(hash, "t", " " + word.substring(0, 2)));
      case 3 ->
          new Clause(
              "@t:\"" + word + " " + next + "\"",
              hash -> has(hash, "t", " " + word + " " + next + " "));
      case 4 -> new Clause("@g:{" + word + "}", hash -> has(hash, "g", " " + word + " "));
      case 5 -> new Clause("ismissing(@g)", hash -> !hash.containsKey("g"));
      case 6 ->
          new Clause(
              "@n:[(" + low + " " + (low + 9) + "]",
              hash -> Math.abs(Integer.parseInt(hash.getOrDefault("n", "-9")) - low - 5) <= 4);
      case 7 -> {
        Clause inner = clause(depth - 1);
        yield new Clause("-(" + inner.text() + ")", inner.holds().negate());
      }
      default -> {
        Clause a = clause(depth - 1);
        Clause b = clause(depth - 1);
        yield low % 2 == 0
            ? new Clause("(" + a.text() + " " + b.text() + ")", a.holds().and(b.holds()))
            : new Clause("(" + a.text() + " | " + b.text() + ")", a.holds().or(b.holds()));
      }
    };
  }
}
