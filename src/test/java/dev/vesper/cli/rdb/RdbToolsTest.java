package dev.vesper.cli.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RdbToolsTest extends ToolTestBase {
  @Test
  void checkDescribesASoundFile() {
    Result result = run("check", dump("SET a v EX 5", "SELECT 2", "SADD s m"));
    assertThat(result.status()).isZero();
    assertThat(result.out())
        .contains(
            "RDB version  14",
            "\"ctime\" = \"1800000000\"",
            "2 (1 with a TTL, 0 already expired)",
            "in db 2    1",
            "correct")
        .endsWith("Result       OK\n");
  }

  @Test
  void checkGivesTheOffsetAndCauseOfAnyDamage() throws IOException {
    byte[] file = Files.readAllBytes(Path.of(dump("SET a value", "RPUSH l a b")));
    for (int at = 0; at < file.length; at += 3) {
      input = Arrays.copyOf(file, at);
      assertThat(run("check", "-").out()).contains("FAILED at offset", "ends too early");
      input = file.clone();
      input[at] ^= 0x40;
      assertThat(run("check", "-").status()).as("offset %d", at).isEqualTo(1);
    }
    input = Bytes.of(Bytes.wrap(file).toString().replace("value", "valve")).toArray();
    assertThat(run("check", "-").out()).contains("at offset " + file.length + ": the checksum is");
  }

  @Test
  void reportRanksKeysTypesPrefixesAndTtls() {
    String file =
        dump(
            "SETRANGE user:1 2041 x",
            "SET user:2 v EX 30",
            "SET plain v EX 7200",
            "SET \"\\x1b[2J\\xc2\\x9b:\" 123456789");
    assertThat(run("report", file, "--top", "2").out())
        .isEqualTo(
            """
            4 keys, 2.0 KB once loaded

            Largest keys        DB    Type  Elements    Size
            "user:1"             0  string         1  2.0 KB  ####################
            "\\x1b[2J\\xc2\\x9b:"   0  string         1    16 B  #

            Type    Keys    Size   Share
            string     4  2.0 KB  100.0%  ####################

            Prefix              Keys    Size  Share
            "user:"                2  2.0 KB  98.9%  ####################
            "\\x1b[2J\\xc2\\x9b:"     1    16 B   0.8%  #
            (others)               1     6 B   0.3%  #

            TTL at 2027-01-15T08:00:00Z    Size  Keys  Share
            under 1 minute                  7 B     1  25.0%  ##########
            under 1 day                     6 B     1  25.0%  ##########
            none                         2.0 KB     2  50.0%  ####################
            """);
  }

  @Test
  void heavyPrefixSurvivesAFloodOfOthers() {
    Prefixes prefixes = new Prefixes(Bytes.of("::"), 2);
    for (int i = 0; i < 50_000; i++) {
      prefixes.add(Bytes.of("once::" + i + "::k"), 10);
      prefixes.add(Bytes.of("big::one::" + i + "::k"), 1);
    }
    assertThat(prefixes.largest(Integer.MAX_VALUE)).hasSizeLessThanOrEqualTo(20_000);
    assertThat(prefixes.largest(1).get(0).getKey()).hasToString("big::one::");
    assertThat(prefixes.largest(1).get(0).getValue().keys).isEqualTo(50_000);
    assertThat(prefixes.isExact()).isFalse();
  }

  @Test
  void progressShowsOnlyOnATerminalAndIsErased() {
    String file = dump("DEBUG POPULATE 30000");
    assertThat(run("check", file).err()).isEmpty();
    terminal = true;
    assertThat(run("check", file).err()).contains("Read 256.0 KB of ").endsWith(Progress.ERASE);
  }

  @ParameterizedTest
  @CsvSource({"Broken pipe, 141, 0", "No space left on device, 2, 1"})
  void failedOutputEndsTheTool(String cause, int status, int lines) {
    OutputStream failing =
        new FilterOutputStream(OutputStream.nullOutputStream()) {
          @Override
          public void write(int value) throws IOException {
            throw new IOException(cause);
          }
        };
    Result result = run(failing, "export", dump("SET a v"));
    assertThat(result.status()).isEqualTo(status);
    assertThat(result.err().lines()).hasSize(lines);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "check",
        "frob\033 x",
        "check missing.rdb",
        "check src",
        "export - --format xml",
        "export - --type tree",
        "report - --top 0",
        "convert - o",
        "convert - o --rdb-version 8",
        "convert - o --rdb-version 9 --drop keys"
      })
  void wrongArgumentsGetOneLineAndStatusTwo(String line) {
    Result result = run(line.split(" ", -1));
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).startsWith("vesper rdb: ").hasLineCount(1).doesNotContain("\033");
  }

  @Test
  void eachToolHasHelp() {
    assertThat(run("--help").out()).contains("check", "export", "report", "convert", "Exit status");
    assertThat(run("convert", "-h").out()).contains("--rdb-version", "field-ttls");
  }
}
