package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/** The rest of a builtin's work, after a {@link Request}. */
@FunctionalInterface
public interface Continuation {
  /** Takes the request's results, and returns what a {@link Builtin.Body} may. */
  @Nullable Object resume(@Nullable Object[] results);
}
