package dev.vesper.command.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.util.List;
import org.junit.jupiter.api.Test;

final class StreamCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();
  private final Client waiter = engine.connect();

  @Test
  void addIsLoggedWithItsIdAndTheExactLength() {
    client.given("CONFIG SET stream-node-max-entries 2", "XADD x 1 f v", "XADD x 2 f v");
    engine.takeEffects();
    client.given("XADD x MAXLEN ~ 1 * f v");
    assertThat(engine.takeEffects()).containsExactly("XADD x MAXLEN 1 " + engine.now() + "-0 f v");
  }

  @Test
  void readerOfNewEntriesGetsOnlyWhatCameAfterItAsked() {
    client.given("XADD x 1 f old");
    waiter.send("XREAD BLOCK 0 STREAMS x $");
    client.given("XADD x 2 f new");
    assertThat(waiter.read()).isEqualTo("[[\"x\", [[\"2-0\", [\"f\", \"new\"]]]]]");
  }

  @Test
  void plusReadsTheLastEntryThatIsStillThere() {
    client.given("XADD x 1 f a", "XADD x 2 f b", "XDEL x 2");
    client.expect("XREAD STREAMS x +", "[[\"x\", [[\"1-0\", [\"f\", \"a\"]]]]]");
  }

  @Test
  void waitingConsumerLearnsThatItsGroupIsGone() {
    for (String loss : List.of("XGROUP DESTROY x g", "DEL x")) {
      client.given("XGROUP CREATE x g $ MKSTREAM");
      waiter.send("XREADGROUP GROUP g c BLOCK 0 STREAMS x >");
      client.given(loss);
      assertThat(waiter.read()).startsWith("-NOGROUP");
    }
  }

  @Test
  void onlyIdleEntriesAreClaimedAndDeletedOnesAreDropped() {
    client.given(
        "XADD x 1 f a",
        "XADD x 2 f b",
        "XGROUP CREATE x g 0",
        "XREADGROUP GROUP g c STREAMS x >",
        "XDEL x 2");
    client.expect("XAUTOCLAIM x g d 100 - JUSTID", "[\"0-0\", [], [\"2-0\"]]");
    engine.jump(100);
    client.expect("XCLAIM x g d 100 1 JUSTID", "[\"1-0\"]");
    client.expect("XPENDING x g - + 9", "[[\"1-0\", \"d\", :0, :1]]");
  }

  @Test
  void keyOrIdNamedTwiceIsFoundAsItsFirstUseLeftIt() {
    client.given("XADD x 1 f a", "XADD x 2 f b", "XGROUP CREATE x g 0");
    Reply read = client.ask("XREADGROUP GROUP g c COUNT 1 STREAMS x x x > > 1");
    assertThat(read.elements().stream().map(batch -> batch.get(1).get(0).get(0).text()))
        .containsExactly("1-0", "2-0", "2-0");
    engine.jump(100);
    client.expect("XCLAIM x g d 100 1 1 JUSTID", "[\"1-0\"]");
    client.given("XCLAIM x g d 0 2 2");
    client.expect("XPENDING x g - + 9", "[[\"1-0\", \"d\", :0, :1], [\"2-0\", \"d\", :0, :4]]");
  }

  @Test
  void readingAsAGroupLeavesWatchersAlone() {
    client.given(
        "XADD x 1 f a",
        "XGROUP CREATE x g 0",
        "WATCH x",
        "XREADGROUP GROUP g c STREAMS x >",
        "MULTI");
    client.expect("EXEC", "[]");
  }
}
