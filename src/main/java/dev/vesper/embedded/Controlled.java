package dev.vesper.embedded;

import java.time.InstantSource;

/** How the JUnit extension reaches a server's controls, which are not public API. */
public interface Controlled {
  Controls controls();

  InstantSource clock();
}
