package dev.vesper.command;

import dev.vesper.session.Session;

/** Sees each command before the scheduler runs it, so that a test can make it fail or wait. */
@FunctionalInterface
public interface Interceptor {
  /**
   * Whether the session's next command goes on as usual. If not, the interceptor may have taken and
   * answered it, and must see that the session runs again.
   */
  boolean admits(Session session);
}
