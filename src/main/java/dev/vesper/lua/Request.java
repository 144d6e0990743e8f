package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/** What a builtin returns when it needs the machine before it can finish. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public sealed interface Request {
  Continuation then();

  /** As {@code instanceof}, which for an interface would search the supertypes of every value. */
  static boolean is(@Nullable Object outcome) {
    return outcome instanceof Invoke
        || outcome instanceof Pause
        || outcome instanceof Await
        || outcome instanceof Resume
        || outcome instanceof Suspend;
  }

  /** Calls a value. If there is an {@code otherwise}, it is given any error instead. */
  record Invoke(
      @Nullable Object function,
      @Nullable Object[] arguments,
      Continuation then,
      @Nullable Continuation otherwise)
      implements Request {}

  /** Lets the machine stop if its budget is spent. */
  record Pause(Continuation then) implements Request {}

  /** Stops the machine until its host has finished something. */
  record Await(Continuation then) implements Request {}

  /** Runs a suspended coroutine. The results are true and its values, or false and its error. */
  record Resume(Coroutine coroutine, @Nullable Object[] arguments, Continuation then)
      implements Request {}

  /** Suspends the running coroutine. */
  record Suspend(@Nullable Object[] values, Continuation then) implements Request {}

  static Request call(@Nullable Object function, Continuation then, @Nullable Object... arguments) {
    return new Invoke(function, arguments, then, null);
  }
}
