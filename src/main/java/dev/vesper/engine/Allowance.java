package dev.vesper.engine;

import dev.vesper.command.Call;
import dev.vesper.memory.Meter;

/** Reserves for a command a step at a time. The first step is free, and is all that most take. */
public final class Allowance implements Meter {
  public static final int STEP = 16 * 1024;

  private final Call call;
  private long spare = STEP;

  public Allowance(Call call) {
    this.call = call;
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
