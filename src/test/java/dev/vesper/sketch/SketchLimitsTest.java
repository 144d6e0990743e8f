package dev.vesper.sketch;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SketchLimitsTest {
  private final Client client = new TestEngine().connect();

  @ParameterizedTest
  @CsvSource({
    "CMS.INITBYDIM s 1 100000, CMS.INCRBY s, a 1, 1000",
    "CMS.INITBYDIM s 1 100000, CMS.QUERY s, a, 1000",
    "CMS.INITBYDIM s 100000 5, CMS.MERGE s 1000, s, 1000",
    "CF.RESERVE s 1000 BUCKETSIZE 255 MAXITERATIONS 65535, CF.INSERT s ITEMS, a, 1000",
    "TOPK.RESERVE s 100000, TOPK.ADD s, a, 10000",
    "TOPK.RESERVE s 100000, TOPK.QUERY s, a, 10000",
    "TOPK.RESERVE s 1 1 100000 0.9, TOPK.COUNT s, a, 1000",
    "TOPK.RESERVE s 1 1 100 0.99999, TOPK.INCRBY s, a 100000, 100"
  })
  void commandOfTooManyStepsIsRefusedAndChangesNothing(
      String create, String command, String item, int times) {
    client.ask(create);
    String before = client.ask("DUMP s").toString();
    assertThat(client.ask(command + (" " + item).repeat(times)).toString())
        .contains("too many steps");
    assertThat(client.ask("DUMP s")).hasToString(before);
    assertThat(client.ask(command.replace(" 1000", " 1") + " " + item).toString())
        .doesNotStartWith("-");
  }

  @ParameterizedTest
  @CsvSource({"TDIGEST.MERGE t 30000, s", "TDIGEST.QUANTILE s, 0.5"})
  void largeDigestIsNotReadTooOften(String command, String item) {
    client.ask("TDIGEST.CREATE s COMPRESSION 10000");
    client.ask("TDIGEST.ADD s" + " 1".repeat(30_000));
    assertThat(client.ask(command + (" " + item).repeat(30_000)).toString())
        .contains("too many steps");
  }
}
