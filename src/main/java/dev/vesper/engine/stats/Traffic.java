package dev.vesper.engine.stats;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Call;
import dev.vesper.command.Flag;

/** How many bytes a command that has just finished took on the wire. */
public final class Traffic {
  /** A bulk's marker and two line ends, beside its digits. */
  private static final int FRAME = 5;

  private static final int MOST_DIGITS = 10;

  private Traffic() {}

  /** Whether counting it counts nothing twice: a script as one, a transaction as its commands. */
  public static boolean isCounted(Call call) {
    return !call.isInScript() && !call.isBlocked() && !call.command().has(Flag.RUNS_QUEUE);
  }

  /** As an array of bulks, however it was sent. */
  public static long request(Call call) {
    long bytes = 3L + Integers.length(call.size());
    for (Bytes word : call.words()) {
      bytes += (long) FRAME + Integers.length(word.length()) + word.length();
    }
    return bytes;
  }

  /** A quick test that spares most commands the counting of digits. */
  public static boolean mayExceed(Call call, long bytes) {
    long most = FRAME + MOST_DIGITS;
    for (Bytes word : call.words()) {
      most += (long) FRAME + MOST_DIGITS + word.length();
    }
    return most >= bytes;
  }

  public static long reply(Call call) {
    return call.session().replies().currentSize();
  }
}
