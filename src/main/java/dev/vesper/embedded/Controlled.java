package dev.vesper.embedded;

import java.time.InstantSource;

/** How the JUnit extension reaches a server's controls, which are not public API. */
public interface Controlled {
  Controls controls();

  /** The builder's clock. Without one, a manual clock, which from now on drives the server. */
  InstantSource holdClock();

  /** Whether {@link #holdClock} has stopped real time. */
  boolean isClockHeld();

  /** Lets real time run on from where the held clock stands. */
  void resumeClock();
}
