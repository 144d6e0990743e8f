package dev.vesper.admin.tracking;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrackingTest {
  private final TestEngine engine = new TestEngine();
  private final TestEngine.LocalClient cache = engine.connect();
  private final TestEngine.LocalClient writer = engine.connect();

  private List<String> heard() {
    List<String> messages = new ArrayList<>();
    while (cache.hasReply()) {
      List<Reply> parts = cache.next().elements();
      messages.add(parts.get(parts.size() - 1).toString().replace("\"", ""));
    }
    return messages;
  }

  @Test
  void keyThatWasReadIsInvalidatedOnce() {
    writer.given("SET brief v PX 10");
    cache.given("HELLO 3", "CLIENT TRACKING ON", "MGET a brief");
    writer.given("SET a 1", "SET a 2", "SET b 1");
    engine.advance(100);
    writer.given("FLUSHALL");
    assertThat(heard()).containsExactly("[a]", "[brief]", "_");
  }

  @ParameterizedTest
  @CsvSource({"OPTIN, YES, [a]", "OPTOUT, NO, [b]"})
  void cachingMakesAnExceptionOfOneCommand(String mode, String answer, String expected) {
    cache.given(
        "HELLO 3", "CLIENT TRACKING ON " + mode, "CLIENT CACHING " + answer, "GET a", "GET b");
    writer.given("MSET a 1 b 2");
    assertThat(heard()).containsExactly(expected);
  }

  @Test
  void broadcastGoesByPrefixAndNoloopSkipsOwnWrites() {
    cache.given("HELLO 3", "CLIENT TRACKING ON BCAST PREFIX a: NOLOOP", "SET a:own 1");
    assertThat(cache.call("CLIENT TRACKING ON BCAST PREFIX a"))
        .contains("overlaps with an existing prefix 'a:'");
    writer.given("MSET a:2 x b:1 x a:1 x");
    assertThat(heard()).containsExactly("[a:1, a:2]");
    cache.given("CLIENT TRACKING OFF");
    writer.given("SET a:1 y");
    assertThat(heard()).isEmpty();
  }

  @Test
  void resp2ClientHearsThroughARedirectUntilThatIsGone() {
    cache.given("SUBSCRIBE __redis__:invalidate");
    writer.given("CLIENT TRACKING ON REDIRECT 1", "GET a", "SET a 1");
    assertThat(cache.read()).isEqualTo("[\"message\", \"__redis__:invalidate\", [\"a\"]]");
    cache.close();
    writer.given("GET a", "SET a 2");
    writer.expect(
        "CLIENT TRACKINGINFO",
        "[\"flags\", [\"on\", \"broken_redirect\"], \"redirect\", :1, \"prefixes\", []]");
  }

  @Test
  void oldestKeyIsInvalidatedWhenTheTableIsFull() {
    cache.given(
        "HELLO 3", "CONFIG SET tracking-table-max-keys 2", "CLIENT TRACKING ON", "MGET a b c");
    assertThat(heard()).containsExactly("[a]");
    assertThat(writer.info("tracking_total_keys")).isEqualTo("2");
  }
}
