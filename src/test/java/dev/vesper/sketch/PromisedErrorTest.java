package dev.vesper.sketch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each sketch, through its commands, against the exact answers. */
class PromisedErrorTest {
  private final Client client = new TestEngine().connect();

  private Reply ask(String start, Stream<?> items) {
    return client.ask(
        Stream.concat(Stream.of(start.split(" ", -1)), items.map(Object::toString)).toList());
  }

  private static Stream<String> items(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i);
  }

  private long present(String command, String prefix, int count) {
    return ask(command, items(prefix, count)).elements().stream().mapToLong(Reply::number).sum();
  }

  /** Item i comes with about the frequency 1 / (i + 1). */
  private static List<Integer> skewed(long seed) {
    return new Random(seed).doubles(40_000).mapToObj(u -> (int) Math.pow(5000, u) - 1).toList();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.01, 0.001})
  void bloomFilterMissesNothingAndKeepsItsRateAsItGrows(double error) {
    client.given("BF.RESERVE b " + error + " 2000");
    ask("BF.MADD b", items("in", 20_000));
    assertThat(present("BF.MEXISTS b", "in", 20_000)).isEqualTo(20_000);
    double expected = 50_000 * error;
    assertThat((double) present("BF.MEXISTS b", "out", 50_000))
        .isLessThan(expected + 3 * Math.sqrt(expected));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4})
  void cuckooFilterKeepsItsRateAndForgetsOnlyWhatIsDeleted(int bucketSize) {
    client.given("CF.RESERVE c 16384 BUCKETSIZE " + bucketSize);
    ask("CF.INSERT c ITEMS", Stream.concat(items("in", 15_000), items("gone", 5000)));
    double tables = (double) client.ask("CF.INFO c").get(5).number();
    assertThat(present("CF.MEXISTS c", "out", 20_000) / 20_000.0)
        .isLessThan(tables * 2 * bucketSize / 255);
    items("gone", 5000).forEach(item -> client.expect("CF.DEL c " + item, ":1"));
    assertThat(present("CF.MEXISTS c", "in", 15_000)).isEqualTo(15_000);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.001})
  void countMinIsNeverLowAndSeldomHigherThanItsError(double error) {
    client.given("CMS.INITBYPROB m " + error + " 0.01");
    int[] counts = new int[5000];
    skewed(1).forEach(item -> counts[item]++);
    ask("CMS.INCRBY m", skewed(1).stream().flatMap(item -> Stream.of(item, 1)));
    Reply estimates = ask("CMS.QUERY m", items("", 5000));
    long[] excess =
        IntStream.range(0, 5000)
            .mapToLong(i -> estimates.get(i).number() - counts[i])
            .sorted()
            .toArray();
    assertThat(excess[0]).isNotNegative();
    assertThat((double) excess[4950]).isLessThanOrEqualTo(error * 40_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7})
  void topKFindsTheHeaviestItemsAndNeverCountsTooMany(int amount) {
    client.given("TOPK.RESERVE t 10 200 5 0.9");
    List<Integer> stream = skewed(amount);
    ask("TOPK.INCRBY t", stream.stream().flatMap(item -> Stream.of(item, amount)));
    assertThat(client.ask("TOPK.LIST t").texts()).containsAll(items("", 7).toList());
    for (int item = 0; item < 7; item++) {
      long count = (long) amount * Collections.frequency(stream, item);
      assertThat(client.ask("TOPK.COUNT t " + item).get(0).number())
          .isBetween(count * 95 / 100, count);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void digestIsCloseInRankAndClosestAtTheEnds(int parts) {
    Random random = new Random(parts);
    double[] values =
        random.doubles(40_000).map(u -> Math.exp(3 * random.nextGaussian())).toArray();
    for (int part = 0; part < parts; part++) {
      client.given("DEL part", "TDIGEST.CREATE part");
      ask(
          "TDIGEST.ADD part",
          Arrays.stream(values, part * 40_000 / parts, (part + 1) * 40_000 / parts).boxed());
      client.given("TDIGEST.MERGE d 1 part");
    }
    double halfACentroid = Math.PI * Math.log(values.length) / 100;
    for (double fraction : new double[] {0.001, 0.01, 0.25, 0.5, 0.9, 0.999}) {
      double estimate =
          Double.parseDouble(client.ask("TDIGEST.QUANTILE d " + fraction).get(0).text());
      double below =
          (double) Arrays.stream(values).filter(value -> value < estimate).count() / 40_000;
      assertThat(below).isCloseTo(fraction, within(halfACentroid * fraction * (1 - fraction)));
    }
  }

  @Test
  void largeDigestOfEqualValuesIsSorted() {
    client.given("TDIGEST.CREATE d COMPRESSION 10000");
    ask("TDIGEST.ADD d", IntStream.range(0, 50_000).mapToObj(i -> i % 3));
    client.expect("TDIGEST.QUANTILE d 0.1 0.5 0.9", "[\"0\", \"1\", \"2\"]");
  }
}
