package dev.vesper.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.testing.TestEngine;
import org.junit.jupiter.api.Test;

class SessionsTest {
  @Test
  void clientOfAStoppedServerIsNotEvictedForItsMemory() {
    TestEngine engine = new TestEngine();
    engine.connect().expect("PING", "+PONG");
    engine.parts().sessions().close();
    engine.parts().scheduler().turn();
    assertThat(engine.parts().statistics().get(Counter.EVICTED_CLIENTS)).isZero();
  }
}
