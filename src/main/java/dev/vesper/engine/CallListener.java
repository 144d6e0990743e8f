package dev.vesper.engine;

import dev.vesper.command.Call;

/** Watches commands run, those inside transactions and scripts too. */
public interface CallListener {
  default void started(Call call) {}

  /** Also when the command has failed, or has blocked. */
  default void finished(Call call, long nanos) {}

  /** A client's command, or a round of work in the background, is over with all that it caused. */
  default void settled() {}
}
