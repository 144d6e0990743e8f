package dev.vesper.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Needle;
import dev.vesper.memory.Budget;
import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Small commands that multiply the size of a value, or the work for it. */
class CostlyQueriesTest {
  private static final String MEGABYTE = "X".repeat(1 << 20);

  private final Client client = new TestEngine(Map.of(), new Budget(64 << 20)).connect();

  @BeforeEach
  void create() {
    client.given("FT.CREATE i SCHEMA t TEXT", "HSET d t word");
    ask("HSET", "d", "big", MEGABYTE);
  }

  private String ask(String... words) {
    return client.ask(List.of(words)).toString();
  }

  private void fillMemory() {
    int keys = 0;
    while (ask("SET", "filler" + keys, MEGABYTE).equals("+OK")) {
      keys++;
    }
  }

  @Test
  void filterOfAnIndexAsksTheBudget() {
    ask("FT.CREATE", "f", "FILTER", "@big" + "||@big".repeat(100), "SCHEMA", "t", "TEXT");
    assertThat(client.call("FT.INFO f")).contains("+num_docs, :0", "not enough memory");
  }

  @Test
  void sortingByAFieldThatTheIndexLacksAsksTheBudget() {
    client.given("FT.CREATE s PREFIX 1 s: SCHEMA v TEXT NOINDEX", "HSET s:first v A");
    assertThat(ask("HSET", "s:last", "v", MEGABYTE.repeat(6))).isEqualTo(":1");
    assertThat(client.call("FT.SEARCH s * NOCONTENT SORTBY v LIMIT 0 1")).contains("s:first");
    fillMemory();
    assertThat(client.call("FT.SEARCH s * NOCONTENT SORTBY v LIMIT 0 1")).contains("OOM");
  }

  @Test
  void languageOfADocumentAsksTheBudget() {
    ask("HSET", "l:1", "t", "word", "spare", "", "tongue", MEGABYTE.repeat(6));
    client.given("FT.CREATE l PREFIX 1 l: LANGUAGE_FIELD tongue SCHEMA t TEXT");
    assertThat(client.call("FT.INFO l")).contains("+num_docs, :1");
    fillMemory();
    client.expect("HDEL l:1 spare", ":1");
    assertThat(client.call("FT.INFO l")).contains("+num_docs, :0", "not enough memory");
  }

  @Test
  void matchesOfAPathAskTheBudget() {
    client.given("FT.CREATE j ON JSON SCHEMA $..*..* AS p TAG");
    ask("JSON.SET", "j", "$", "[".repeat(100) + "1" + ",1".repeat(20_000) + "]".repeat(100));
    assertThat(client.call("FT.INFO j")).contains("+num_docs, :0", "not enough memory");
  }

  @Test
  void indexMayNotHideTheAliasOfAForbiddenOne() {
    client.given("FT.ALIASADD all i", "ACL SETUSER u on nopass ~a:* +@all", "AUTH u any");
    assertThat(client.call("FT.CREATE all PREFIX 1 a: SCHEMA t TEXT")).startsWith("-NOPERM");
  }

  @Test
  void expressionAsksTheBudget() {
    String copies = "format(''" + ",lower(@big)".repeat(100) + ")";
    assertThat(ask("FT.AGGREGATE", "i", "*", "LOAD", "1", "big", "APPLY", copies, "AS", "z"))
        .contains("OOM");
  }

  @Test
  void explanationAsksTheBudget() {
    String query = "@t" + "|t".repeat(5000) + ":(" + "x ".repeat(1000) + ")";
    assertThat(ask("FT.EXPLAIN", "i", query, "DIALECT", "2")).contains("OOM");
  }

  @Test
  void parameterMayBeRepeatedOnlySoOften() {
    assertThat(ask("FT.SEARCH", "i", "$p ".repeat(6), "PARAMS", "2", "p", MEGABYTE, "DIALECT", "2"))
        .contains("may repeat only 4 MB");
  }

  @Test
  void longPatternOverALongTermIsRefused() {
    ask("HSET", "e", "t", MEGABYTE);
    assertThat(ask("FT.SEARCH", "i", "w'*" + "x?".repeat(20) + "b'", "DIALECT", "2"))
        .contains("pattern is too long");
  }

  @Test
  void stagesAfterAGroupEndOnceTheyAreOverdue() {
    String items = IntStream.range(0, 200).mapToObj(i -> "" + i).collect(Collectors.joining(","));
    ask("HSET", "d", "a", items);
    List<String> words =
        new ArrayList<>(
            List.of(
                "FT.AGGREGATE i * TIMEOUT 100 LOAD 1 a APPLY split(@a) AS x APPLY @x AS y GROUPBY 2 @x @y"
                    .split(" ", -1)));
    for (int i = 0; i < 200; i++) {
      words.addAll(List.of("APPLY", "@x" + "+@x".repeat(1000), "AS", "z"));
    }
    assertThat(client.ask(words).toString()).contains("Timeout limit was reached");
  }

  @Test
  void needleCountsAsAPlainScanDoes() {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      String text = Integer.toBinaryString(random.nextInt());
      String part = Integer.toBinaryString(random.nextInt()).substring(1, 1 + i % 7);
      long count =
          IntStream.rangeClosed(0, text.length()).filter(at -> text.startsWith(part, at)).count();
      assertThat(new Needle(Bytes.of(part), false).count(Bytes.of(text), Integer.MAX_VALUE))
          .isEqualTo(count);
    }
  }
}
