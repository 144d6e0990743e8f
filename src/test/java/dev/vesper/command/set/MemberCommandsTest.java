package dev.vesper.command.set;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

final class MemberCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  @Test
  void popIsLoggedAsTheRemovalOfWhatItTook() {
    client.given("SADD s a b c");
    String member = client.ask("SPOP s").text();
    assertThat(client.ask("SPOP s 5").texts()).hasSize(2).doesNotContain(member);
    assertThat(engine.takeEffects()).containsExactly("SADD s a b c", "SREM s " + member, "DEL s");
  }

  @Test
  void absurdCountOfPicksIsRefused() {
    client.given("SADD s a");
    client.expect("SRANDMEMBER s -2", "[\"a\", \"a\"]");
    client.expect("SRANDMEMBER s -4611686018427387904", "-ERR value is out of range");
  }

  @Test
  void resultMayReplaceOneOfItsInputs() {
    client.given("SADD s 1 2 3", "SADD t 2", "EXPIRE s 100");
    client.expect("SDIFFSTORE s s t", ":2");
    client.expect("SMEMBERS s", "[\"1\", \"3\"]");
    client.expect("TTL s", ":-1");
  }

  @Test
  void addingAMemberThatIsThereLeavesWatchersAlone() {
    client.given("SADD s a", "WATCH s", "SADD s a", "SMOVE s s a", "MULTI");
    client.expect("EXEC", "[]");
  }
}
