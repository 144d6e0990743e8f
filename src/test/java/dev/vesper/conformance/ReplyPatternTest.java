package dev.vesper.conformance;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Reply;
import java.io.ByteArrayInputStream;
import java.util.HashMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A pattern that matched too much would let every case pass. */
class ReplyPatternTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1            | $1;1              | :1
          :1           | :1                | $1;1
          "a b"        | $3;a b            | +a b
          +OK          | +OK               | +OKAY
          -ERR a...    | -ERR ab           | -ERR b
          !syntax      | -ERR syntax error | -ERR syntax error, really
          :1..3        | :3                | :4
          :1..         | :9                | :0
          $-1          | $-1               | *-1
          []           | *0                | *-1
          [:1 :2]      | *2;:1;:2          | *2;:2;:1
          [:1]         | *1;:1             | *2;:1;:1
          {:1 :1 :2}   | *3;:2;:1;:1       | *3;:2;:2;:1
          [:1 ...]     | *2;:1;:2          | *2;:2;:1
          {:1 ...}     | *2;:2;:1          | *1;:2
          ~{:1}        | ~1;:1             | *1;:1
          [[:1] ?]     | *2;*1;:1;_        | *2;*1;:2;_
          /^a.$/       | $2;ab             | $3;abc
          ?            | _                 | -ERR no
          <name>       | :7                | $-1
          """)
  void patternTellsRepliesApart(String pattern, String right, String wrong) {
    assertThat(ReplyPattern.parse(pattern, new HashMap<>()))
        .accepts(reply(right))
        .rejects(reply(wrong));
  }

  private static Reply reply(String lines) {
    byte[] wire = (lines + ";").replace(";", "\r\n").getBytes(ISO_8859_1);
    return Reply.read(new ByteArrayInputStream(wire));
  }
}
