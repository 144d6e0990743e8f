package dev.vesper.cli.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.testing.Token;
import dev.vesper.testing.TokenType;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AddedTypeToolsTest extends ToolTestBase {
  private final TokenType tokens = new TokenType();

  @BeforeEach
  void writeFile() throws IOException {
    types = tokens.withBuiltIns().types();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    RdbWriter writer = new RdbWriter(bytes, types.formats(), new RdbWriter.Options(12, true, true));
    Token token = tokens.make("text");
    writer.entry(0, Bytes.of("t"), token, Value.NEVER, -1, -1);
    writer.entry(0, Bytes.of("expired"), token, 1, -1, -1);
    writer.entry(0, Bytes.of("s"), StringValue.empty(), Value.NEVER, -1, -1);
    writer.finish();
    token.release();
    input = bytes.toByteArray();
  }

  @AfterEach
  void everyValueWasReleased() {
    assertThat(tokens.live()).isZero();
  }

  @Test
  void checkAndReportCountIt() {
    assertThat(run("check", "-").out()).containsPattern("string +1\n +token +2");
    assertThat(run("report", "-").out()).containsPattern("\ntoken +2");
  }

  @Test
  void exportUsesItsOwnForms() {
    assertThat(run("export", "--type", "token", "-").out())
        .isEqualTo("{\"db\":0,\"key\":\"t\",\"type\":\"token\",\"value\":\"text\"}\n");
    assertThat(run("export", "--format", "resp", "-").output().toString())
        .containsSubsequence("DEL", "RESTORE", tokens.payload("text"));
  }

  @Test
  void convertKeepsIt() {
    input = run("convert", "--rdb-version", "9", "-", "-").bytes();
    assertThat(run("check", "-").out())
        .containsPattern("RDB version +9")
        .containsPattern("token +2");
  }

  @Test
  void helpAndErrorsNameIt() {
    assertThat(run("export", "--help").out()).containsIgnoringWhitespaces(" and token.");
    assertThat(run("export", "--type", "x", "-").err()).contains("hash, stream, ", " or token");
  }

  @Test
  void toolThatStopsEarlyReleasesItsKey() {
    input = Arrays.copyOf(input, input.length - 15);
    assertThat(run("check", "-").status()).isEqualTo(Tool.REFUSED);
  }
}
