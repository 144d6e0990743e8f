package dev.vesper.front;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class BusyPollTest {
  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final EventLoop loop = group.next();
  private final AtomicInteger micros = new AtomicInteger(Integer.MAX_VALUE);
  private final AtomicInteger looks = new AtomicInteger();
  private final BusyPoll poll =
      new BusyPoll(
          loop,
          () -> {
            looks.incrementAndGet();
            return micros.get();
          });

  @AfterEach
  void loopEndsEvenWhileItPolls() {
    group.shutdownGracefully(0, 60, SECONDS).syncUninterruptibly();
  }

  @Test
  void pollsAfterAReadWithoutStarvingOtherWork() throws Exception {
    loop.execute(poll::onRead);
    Await.until("many turns", () -> looks.get() > 100);
    assertThat(loop.schedule(() -> "ran", 0, SECONDS).get()).isEqualTo("ran");
  }

  @Test
  void readsThatComeTooSeldomAreHardlyEverPolledFor() throws Exception {
    micros.set(1);
    int polledFor = 0;
    for (int read = 0; read < 1000; read++) {
      if (loop.submit(this::read).get()) {
        polledFor++;
      }
      Await.until(
          "the loop to rest", () -> !loop.submit(poll::isPolling).syncUninterruptibly().getNow());
    }
    assertThat(polledFor).isBetween(8, 12);
  }

  @Test
  void zeroTurnsItOff() throws Exception {
    micros.set(0);
    assertThat(loop.submit(this::read).get()).isFalse();
  }

  private boolean read() {
    poll.onRead();
    return poll.isPolling();
  }
}
