package dev.vesper;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * The time of a server that was given no clock. It is real time until a test asks for a {@link
 * ManualClock}, and runs on from where that stands when the test is over. So tests that move the
 * clock and tests that wait can share a server.
 */
final class ServerTime implements InstantSource {
  private volatile @Nullable ManualClock manual;
  private volatile long aheadMillis;

  /** Stops the time, unless it stands already. The listener hears of each move. */
  synchronized ManualClock hold(Runnable onMoved) {
    ManualClock held = manual;
    if (held == null) {
      held = new ManualClock(instant().truncatedTo(ChronoUnit.MILLIS));
      held.servers().add(onMoved);
      manual = held;
    }
    return held;
  }

  boolean isHeld() {
    return manual != null;
  }

  synchronized void resume() {
    ManualClock held = manual;
    if (held != null) {
      held.servers().clear();
      aheadMillis = held.millis() - System.currentTimeMillis();
      manual = null;
    }
  }

  @Override
  public Instant instant() {
    ManualClock held = manual;
    return held == null ? Instant.now().plus(Duration.ofMillis(aheadMillis)) : held.instant();
  }

  @Override
  public long millis() {
    ManualClock held = manual;
    return held == null ? System.currentTimeMillis() + aheadMillis : held.millis();
  }
}
