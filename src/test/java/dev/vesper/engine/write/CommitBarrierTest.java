package dev.vesper.engine.write;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class CommitBarrierTest {
  private static final ErrorReply FULL = ErrorCode.MISCONF.reply("full");

  private static final class SlowCopy implements CommitBarrier.Copy {
    final List<CommitBarrier.Listener> waiting = new ArrayList<>();
    boolean behind;
    @Nullable ErrorReply refusal;

    @Override
    public boolean isBehind() {
      return behind;
    }

    @Override
    public @Nullable ErrorReply refusal() {
      return refusal;
    }

    @Override
    public void whenCaughtUp(CommitBarrier.Listener listener) {
      waiting.add(listener);
    }

    void catchUp() {
      behind = false;
      waiting.forEach(listener -> listener.passed(null));
      waiting.clear();
    }
  }

  private final SlowCopy log = new SlowCopy();
  private final SlowCopy replica = new SlowCopy();
  private final CommitBarrier barrier = new CommitBarrier();
  private final List<String> passed = new ArrayList<>();

  CommitBarrierTest() {
    barrier.add(log);
    barrier.add(replica);
  }

  private void await(String name) {
    barrier.await(error -> passed.add(error == null ? name : name + " " + error.line()));
  }

  @Test
  void replyWaitsForEveryCopy() {
    log.behind = true;
    replica.behind = true;
    await("first");
    log.catchUp();
    assertThat(passed).isEmpty();
    assertThat(barrier.isOpen()).isFalse();
    replica.catchUp();
    assertThat(passed).containsExactly("first");
    assertThat(barrier.isOpen()).isTrue();
  }

  @Test
  void refusalOvertakesNoEarlierReply() {
    replica.behind = true;
    await("first");
    log.refusal = FULL;
    await("second");
    replica.catchUp();
    assertThat(passed).containsExactly("first", "second MISCONF full");
    assertThat(barrier.isOpen()).isFalse();
  }
}
