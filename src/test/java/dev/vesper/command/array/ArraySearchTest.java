package dev.vesper.command.array;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArraySearchTest {
  private static final String REFUSAL = "-ERR too much work for one ARGREP";

  private final Client client = new TestEngine().connect();

  private String ask(String... words) {
    return client.ask(List.of(words)).toString();
  }

  @Test
  void costlyMatchOfOneElementIsRefusedBeforeItBegins() {
    ask("ARSET", "a", "0", "a".repeat(1 << 20));
    assertThat(ask("ARGREP", "a", "-", "+", "RE", "(a{250}){16}b")).startsWith(REFUSAL);
    assertThat(ask("ARGREP", "a", "-", "+", "GLOB", "*" + "a".repeat(1 << 16) + "b"))
        .startsWith(REFUSAL);
    client.expect("ARGREP a - + RE ^a GLOB *a MATCH aa AND", "[:0]");
  }

  @Test
  void ordinarySearchIsServedWhateverTheArraysSize() {
    for (int i = 0; i < 8; i++) {
      ask("ARSET", "a", "" + i, "a".repeat(1 << 20));
    }
    client.given("ARSET a 8 to:ann@example.org");
    client.expect("ARGREP a - + RE ^to:[a-z]{1,64}@[a-z.]{1,255}$", "[:8]");
  }

  @Test
  void workAddsUpOverElementsAndPredicates() {
    for (int i = 0; i < 400; i++) {
      ask("ARSET", "a", "" + i, "a".repeat(1000));
    }
    String costly = " RE ^b(a{250}){16}";
    client.expect("ARGREP a 0 199" + costly, "[]");
    assertThat(client.call("ARGREP a - +" + costly)).startsWith(REFUSAL);
    assertThat(client.call("ARGREP a 0 199" + costly + costly)).startsWith(REFUSAL);
  }
}
