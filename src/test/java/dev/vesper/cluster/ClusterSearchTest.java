package dev.vesper.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterSearchTest {
  private static final List<String> QUERIES =
      List.of(
          "FT.SEARCH a '@g:{g1}' SORTBY n DESC LIMIT 3 4",
          "FT.SEARCH a '*=>[KNN 5 @v $q AS d]' SORTBY n RETURN 1 d PARAMS 2 q aaaA DIALECT 2",
          "FT.AGGREGATE a * FILTER @n>9 GROUPBY 1 @g REDUCE AVG 1 @n AS mean SORTBY 1 @g",
          "FT.AGGREGATE a * APPLY @n*2 AS twice SORTBY 2 @twice DESC LIMIT 2 3",
          "FT.AGGREGATE a '*=>[KNN 5 @v $q]' GROUPBY 0 REDUCE SUM 1 @n PARAMS 2 q aaaA DIALECT 2",
          "FT.TAGVALS a g");

  @Test
  void shardsAnswerAsOneServerDoesAlsoAfterSlotsMove(@TempDir Path dir) throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir)) {
      Client first = cluster.add().connect();
      cluster.awaitSettled();
      Client single = new TestEngine().connect();
      for (Client client : List.of(first, single)) {
        client.given(
            "FT.CREATE i SCHEMA g TAG n NUMERIC v VECTOR FLAT 6 TYPE FLOAT32 DIM 1 DISTANCE_METRIC L2",
            "FT.ALIASADD a i");
        IntStream.range(0, 26)
            .forEach(
                n ->
                    client.given(
                        "HSET k"
                            + n
                            + " g g"
                            + n % 3
                            + " n "
                            + n
                            + " v aa"
                            + (char) ('a' + n)
                            + "A"));
      }
      Client second = cluster.add().connect();
      cluster.awaitSettled();
      second.given("CLUSTER REBALANCE");
      cluster.awaitSettled();
      assertThat(second.call("CLUSTER INFO")).contains("cluster_size:2");

      QUERIES.forEach(query -> second.expect(query, single.call(query)));
      try (SocketClient direct = new SocketClient(cluster.get(1).directPort())) {
        QUERIES.forEach(query -> direct.expect(query, single.call(query)));
        direct.given("FT.ALIASADD b i");
        first.expect("FT.SEARCH b * LIMIT 0 0", "[:26]");
        assertThat(direct.call("COMMAND INFO FT.CREATE")).doesNotContain("request_policy");
      }
      assertThat(second.call("FT.INFO i")).contains("+num_docs, :26");
      long cursor = first.ask("FT.AGGREGATE i * LOAD 1 n WITHCURSOR COUNT 20").get(1).number();
      assertThat(second.ask("FT.CURSOR READ i " + cursor).get(0).elements()).hasSize(1 + 6);
      second.given("FT.DROPINDEX i DD");
      first.expect("DBSIZE", ":0");
    }
  }

  @Test
  void settingsAndFiguresAreThoseOfTheWholeCluster(@TempDir Path dir) throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir, "cluster-shards", "2")) {
      Client first = cluster.add().connect();
      Client second = cluster.add().connect();
      cluster.awaitSettled();
      first.given("FT.CREATE i SCHEMA n NUMERIC");

      try (SocketClient direct = new SocketClient(cluster.get(1).directPort())) {
        int most = 5;
        for (Client setter : List.of(first, direct)) {
          setter.given("FT.CONFIG SET MAXSEARCHRESULTS " + ++most);
          for (Client client : List.of(first, second)) {
            assertThat(client.call("FT.CONFIG GET MAXSEARCHRESULTS")).contains("\"" + most + "\"");
          }
        }
      }
      assertThat(first.call("FT.CONFIG SET TIMEOUT soon")).startsWith("-ERR");

      // These keys are on different shards.
      for (String key : List.of("a", "b")) {
        first.given("FT.DROPINDEX i", "DEL a b", "FT.CREATE i SCHEMA n NUMERIC");
        first.given("HSET " + key + " n x", "FT.SEARCH i *");
        assertThat(second.call("FT.INFO i"))
            .contains("+number_of_uses, :1,", "Invalid numeric value: 'x'")
            .contains("+last indexing error key, \"" + key + "\"");
      }
    }
  }

  @Test
  void scriptOrTransactionCannotSeeOrChangeTheIndexOfOneShard(@TempDir Path dir)
      throws IOException {
    try (LocalCluster cluster = new LocalCluster(dir, "cluster-shards", "2")) {
      Client plain = cluster.add().connect();
      cluster.add();
      cluster.awaitSettled();
      plain.given("FT.CREATE i SCHEMA t TEXT");
      try (SocketClient direct = new SocketClient(cluster.get(1).directPort())) {
        for (Client client : List.of(plain, direct)) {
          for (String words : List.of("FT.CREATE j SCHEMA t TEXT", "FT.SEARCH i *")) {
            assertThat(client.call("EVAL 'return redis.call(unpack(ARGV))' 0 " + words))
                .contains("A script runs on the node of one slot");
            client.given("MULTI", words);
            assertThat(client.call("EXEC")).contains("A transaction runs on the node of one slot");
          }
          client.expect("EVAL 'return #redis.call(ARGV[1])' 0 FT._LIST", ":1");
        }
      }
    }
  }
}
