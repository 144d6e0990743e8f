package dev.vesper.json;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.List;
import org.junit.jupiter.api.Test;

class JsonLimitsTest {
  private final Client client = new TestEngine().connect();

  private String call(String... words) {
    return client.ask(List.of(words)).toString();
  }

  private static String nested(int depth) {
    return "[".repeat(depth) + "]".repeat(depth);
  }

  @Test
  void noCommandNestsADocumentPastTheLimit() {
    assertThat(call("JSON.SET", "d", "$", nested(128))).isEqualTo("+OK");
    assertThat(call("JSON.SET", "d", "$", nested(129))).contains("nested more than 128");
    assertThat(call("JSON.SET", "d", "$", "[".repeat(1_000_000))).contains("nested more than 128");
    for (String command : List.of("JSON.SET", "JSON.MSET", "JSON.MERGE", "JSON.ARRAPPEND")) {
      assertThat(call(command, "d", "$[0]", nested(128))).contains("nested more than 128");
    }
    assertThat(client.ask("JSON.GET d").text()).isEqualTo(nested(128));
  }

  @Test
  void pathThatIsTooLongDeepOrCostlyIsRefused() {
    call("JSON.SET", "d", "$", nested(100));
    assertThat(call("JSON.GET", "d", "$" + ".a".repeat(40_000))).contains("longer than");
    assertThat(call("JSON.GET", "d", "$" + "[?(@".repeat(5000))).contains("nested more than");
    assertThat(call("JSON.GET", "d", "$" + "..*".repeat(12) + ".a")).contains("too many steps");
    assertThat(call("JSON.GET", "d", "$[?(@ =~ '((a{999}){999}){999}')]")).contains("too large");
  }

  @Test
  void comparisonsAndInsertionsCountForWhatTheyCost() {
    String row = "[" + "0,".repeat(500) + "0]";
    call("JSON.SET", "d", "$", "[" + (row + ",").repeat(9) + row + "]");
    assertThat(call("JSON.TYPE", "d", "$[*][?($ == $)]")).contains("too many steps");
    assertThat(call("JSON.ARRLEN", "d", "$[?(@ == $[0])]")).contains(":501");

    String rows = "[" + "[],".repeat(999) + "[]]";
    call("JSON.SET", "d", "$", rows);
    assertThat(client.ask("JSON.ARRAPPEND d $[*]" + " 1".repeat(1000)).toString())
        .contains("too many steps");
    assertThat(client.ask("JSON.GET d").text()).isEqualTo(rows);
  }

  @Test
  void repeatCountsOnlyWhatItRepeats() {
    call("JSON.SET", "d", "$", "[\"ada@mail.example.org\"]");
    assertThat(call("JSON.STRLEN", "d", "$[?(@ =~ '^[a-z]{1,64}@([a-z]+[.]){1,60}org$')]"))
        .isEqualTo("[:20]");
    for (String between : List.of("[)])", "\\))", ")(?i)", ")\\Q\\E", "[[:alpha:])])", ")?")) {
      assertThat(call("JSON.GET", "d", "$[?(@ =~ '(a{99}" + between + "{99}')]"))
          .as(between)
          .contains("too large");
    }
  }

  @Test
  void patternThatWouldBacktrackIsAnswered() {
    call("JSON.SET", "d", "$", "[\"" + "a".repeat(5000) + "!\"]");
    assertThat(call("JSON.TYPE", "d", "$[?(@ =~ '^(a+)+$')]")).isEqualTo("[]");
  }

  @Test
  void valueThatIsSharedManyTimesCannotPassTheSizeOfADocument() {
    call("JSON.SET", "d", "$", "[" + "0,".repeat(999) + "0]");
    assertThat(call("JSON.SET", "d", "$[*]", "\"" + "x".repeat(1 << 20) + "\"")).startsWith("-");
    client.expect("JSON.GET d [0]", "\"0\"");
  }

  @Test
  void documentMovesBetweenItsPageAndTheHeap() {
    client.given("JSON.SET d $ '{\"a\":[]}'", "EXPIRE d 100", "JSON.MERGE d $ {}");
    for (int i = 0; i < 1500; i++) {
      client.expect("JSON.ARRAPPEND d .a " + i, ":" + (i + 1));
    }
    client.given("COPY d e", "JSON.SET d $ 7");
    client.expect("JSON.GET d", "\"7\"");
    client.expect("JSON.GET e .a[-1]", "\"1499\"");
    client.expect("TTL d", ":100");
  }
}
