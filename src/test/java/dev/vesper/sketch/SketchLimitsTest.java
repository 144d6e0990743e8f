package dev.vesper.sketch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.LittleEndian;
import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.util.List;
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

  @ParameterizedTest
  @CsvSource({
    "BF, 0.01 100, 0, ADD s new, Number of items inserted",
    "CF, 100, 0, ADD s new, Number of items inserted",
    "CF, 100, 16, DEL s old, Number of items deleted"
  })
  void largestCountStaysSoThatTheFilterLoadsAgain(
      String kind, String sizes, int offset, String write, String fact) {
    client.given(kind + ".RESERVE model " + sizes);
    client.given(kind + ".ADD model old");
    byte[] header = client.ask(kind + ".SCANDUMP model 0").get(1).text().getBytes(ISO_8859_1);
    LittleEndian.putLong(header, offset, Long.MAX_VALUE);
    client.ask(List.of(kind + ".LOADCHUNK", "s", "1", new String(header, ISO_8859_1)));
    Reply cells = client.ask(kind + ".SCANDUMP model 1");
    client.ask(List.of(kind + ".LOADCHUNK", "s", cells.get(0).text(), cells.get(1).text()));

    assertThat(client.ask(kind + "." + write)).hasToString(":1");

    assertThat(client.ask(List.of("RESTORE", "again", "0", client.ask("DUMP s").text())))
        .hasToString("+OK");
    assertThat(client.ask(kind + ".INFO again").texts())
        .containsSequence(fact, Long.toString(Long.MAX_VALUE));
  }
}
