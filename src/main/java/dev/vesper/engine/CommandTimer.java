package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import org.jspecify.annotations.Nullable;

/**
 * Says how long each command took.
 *
 * <p>Reading the clock costs a fifth of a short command. So in a run of the same constant-time
 * command, with small arguments and replies, it is read after every eighth, and those between count
 * with the mean of the eight before. Any other command is timed by itself.
 */
public final class CommandTimer {
  private static final int MOST_UNTIMED = 7;
  private static final int SMALL_BYTES = 1024;
  private static final int FEW_WORDS = 6;
  private static final long BRIEF_NANOS = 5000;

  private final ServerClock time;
  private @Nullable Command repeated;
  private long mean;
  private int untimed;
  private boolean exact;

  CommandTimer(ServerClock time) {
    this.time = time;
  }

  /** Whether even the shortest commands are each timed by themselves. */
  public void setExact(boolean on) {
    exact = on;
  }

  void start(CommandCall call) {
    call.startedAt = time.nanos();
  }

  @SuppressWarnings("ReferenceEquality") // A command is one row of the table.
  long stop(CommandCall call) {
    boolean goesOn = call.command() == repeated && isBrief(call);
    if (goesOn && untimed < MOST_UNTIMED) {
      untimed++;
      time.assume(mean);
      return mean;
    }
    long own = time.lap() - call.startedAt;
    long average = (own + untimed * mean) / (untimed + 1);
    untimed = 0;
    mean = Math.max(0, average);
    Command next = average < BRIEF_NANOS && !exact && isBrief(call) ? call.command() : null;
    if (next != repeated) {
      repeated = next;
    }
    return goesOn && next != null ? mean : Math.max(0, own);
  }

  private static boolean isBrief(CommandCall call) {
    Bytes[] args = call.words();
    if (args.length > FEW_WORDS || call.isNested() || !call.command().isConstantTime()) {
      return false;
    }
    long bytes = call.replies().currentSize();
    for (Bytes arg : args) {
      bytes += arg.length();
    }
    return bytes < SMALL_BYTES;
  }
}
