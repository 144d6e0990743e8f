package dev.vesper.command.common;

import dev.vesper.command.Call;
import dev.vesper.memory.Meter;

/**
 * Reserves for a command a step at a time. The first step is free, and is all that most take. What
 * is released stays reserved until the command is over.
 */
public final class Allowance implements Meter {
  /** About what a view of an element takes, with its place in a list or a map. */
  public static final int ITEM_BYTES = 96;

  private static final int STEP = 16 * 1024;

  private final Call call;
  private long spare = STEP;

  public Allowance(Call call) {
    this.call = call;
  }

  /** Reserves for so many elements in a list or a map that lasts as long as the command. */
  public static void reserveItems(Call call, long count) {
    call.reserve(count * ITEM_BYTES > STEP ? count * ITEM_BYTES : 0);
  }

  /** Ends the command if there is no room. */
  @Override
  public boolean tryReserve(long bytes) {
    if (bytes > spare) {
      long more = Math.max(bytes - spare, STEP);
      call.reserve(more);
      spare += more;
    }
    spare -= bytes;
    return true;
  }

  @Override
  public void charge(long bytes) {
    spare -= bytes;
  }
}
