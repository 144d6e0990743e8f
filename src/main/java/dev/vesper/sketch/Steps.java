package dev.vesper.sketch;

import dev.vesper.command.Call;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Bounds the work of one command. A client picks both a sketch's sizes and the number of items, and
 * their product could hold the thread for hours. A step is about one look at a byte or a counter.
 */
public final class Steps {
  private static final double FREE = 500e6;
  private static final int FOR_A_BYTE = 64;

  /** What beginning on an argument costs, in bytes. */
  private static final int ARGUMENT_BYTES = 16;

  private Steps() {}

  /** Before any change. What a master or a log has already done is never refused. */
  public static void check(Call call, double steps) {
    SketchCommands.check(
        steps <= FREE || steps <= FREE + FOR_A_BYTE * toHash(call) || call.session().isInternal(),
        "ERR the command takes too many steps for a sketch of these sizes. Send less at a time");
  }

  /** For hashing each argument after the key once. */
  public static double toHash(Call call) {
    long steps = 0;
    for (int i = 2; i < call.size(); i++) {
      steps += ARGUMENT_BYTES + call.arg(i).length();
    }
    return (double) steps;
  }

  /** A merge may read each source once, whatever its size. This is for the readings after that. */
  public static <T extends Sketch> void checkRepeats(
      Call call, List<T> sources, ToDoubleFunction<T> toRead) {
    check(
        call,
        sources.stream().mapToDouble(toRead).sum()
            - sources.stream().distinct().mapToDouble(toRead).sum());
  }
}
