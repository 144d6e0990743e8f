package dev.vesper.search.work;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.Handler;
import dev.vesper.command.Loop;
import dev.vesper.command.Suspension;
import dev.vesper.memory.Account;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * A long command as a list of tasks. Each does a little whenever it is called. Between slices the
 * command is suspended, so the event loop runs but the data stands still.
 */
public final class Work {
  /** Does a bounded piece of work. */
  public interface Task {
    /** Tells whether it is finished. */
    boolean step();
  }

  private static final long SLICE_NANOS = 5_000_000;
  private static final int FREE_STEPS = 16;
  private static final long MEMORY_STEP = 16 << 10;
  private static final int OVERDUE_FACTOR = 10;
  private static final long LEAST_OVERDUE_NANOS = 1_000_000_000;

  private record Entry(Task task, boolean mayBeCut) {}

  private final Loop loop;
  private final Account account;
  private final Deque<Entry> tasks = new ArrayDeque<>();
  private final List<Entry> added = new ArrayList<>();
  private final Cost cost = new Cost(this);
  private long timeoutNanos;
  private long sliceStart;
  private long spentNanos;
  private boolean failsOnTimeout;
  private boolean timedOut;
  private boolean interrupted;
  private long used;
  private long reserved;

  public Work(Loop loop, Account account) {
    this.loop = loop;
    this.account = account;
  }

  /** Zero is no limit. Unless it fails, the command goes on with what it has found by then. */
  public void limit(long millis, boolean fails) {
    timeoutNanos = Math.min(millis, Integer.MAX_VALUE) * 1_000_000;
    failsOnTimeout = fails;
  }

  public Cost cost() {
    return cost;
  }

  /** Bounds what cannot be cut short: one long step, or the making of the result. */
  void failIfOverdue() {
    long most =
        failsOnTimeout
            ? timeoutNanos
            : Math.max(OVERDUE_FACTOR * timeoutNanos, LEAST_OVERDUE_NANOS);
    if (timeoutNanos > 0 && spentNanos + System.nanoTime() - sliceStart > most) {
      throw CommandException.of("Timeout limit was reached");
    }
  }

  public boolean hasTimedOut() {
    return timedOut;
  }

  /** Adds a task that is dropped once the time is up. What a task adds runs right after it. */
  public void search(Task task) {
    added.add(new Entry(task, true));
  }

  /** Adds a task that runs to its end. */
  public void finish(Task task) {
    added.add(new Entry(task, false));
  }

  public void then(Runnable action) {
    finish(
        () -> {
          action.run();
          return true;
        });
  }

  /** A task that takes a few items at each step. */
  public static <T> Task each(Iterable<T> items, Consumer<? super T> action) {
    Iterator<T> rest = items.iterator();
    return () -> {
      for (int i = 0; i < 16 && rest.hasNext(); i++) {
        action.accept(rest.next());
      }
      return !rest.hasNext();
    };
  }

  /** As {@link #each}, for an action that adds to the {@link #cost()}. */
  public <T> Task paced(Iterable<T> items, Consumer<? super T> action) {
    Iterator<T> rest = items.iterator();
    return () -> {
      while (rest.hasNext() && !cost.isSpent()) {
        cost.add(64);
        action.accept(rest.next());
      }
      return !rest.hasNext();
    };
  }

  /** Counts memory until the command is over, or ends it. Negative bytes are given back. */
  public void keep(long bytes) {
    if (used + bytes > reserved + MEMORY_STEP) {
      account.require(used + bytes - reserved);
      reserved = used + bytes;
    }
    used += bytes;
  }

  /** Runs the tasks, and then the handler that replies. */
  public void run(Call call, Handler reply) {
    boolean suspended = false;
    try {
      if (slice()) {
        reply.run(call);
      } else {
        Suspension suspension = call.suspend().onInterrupt(() -> interrupted = true);
        suspended = true;
        loop.later(() -> suspension.resume(resumed -> run(resumed, reply)));
      }
    } finally {
      if (!suspended) {
        account.release(reserved);
        reserved = 0;
      }
    }
  }

  private boolean slice() {
    sliceStart = System.nanoTime();
    takeAdded();
    for (int steps = 1; !tasks.isEmpty(); steps++) {
      Entry entry = tasks.getFirst();
      boolean over = ((timedOut || interrupted) && entry.mayBeCut()) || entry.task().step();
      if (over) {
        tasks.removeFirst();
        takeAdded();
      }
      // A short query has few steps, each its task's last, and never reads the clock.
      if (!over || steps > FREE_STEPS) {
        long spent = System.nanoTime() - sliceStart;
        if (timeoutNanos > 0 && spentNanos + spent > timeoutNanos && entry.mayBeCut()) {
          timedOut = true;
          if (failsOnTimeout) {
            throw CommandException.of("Timeout limit was reached");
          }
        }
        if (spent > SLICE_NANOS) {
          failIfOverdue();
          spentNanos += spent;
          return false;
        }
      }
    }
    return true;
  }

  private void takeAdded() {
    for (int i = added.size() - 1; i >= 0; i--) {
      tasks.addFirst(added.get(i));
    }
    added.clear();
  }
}
