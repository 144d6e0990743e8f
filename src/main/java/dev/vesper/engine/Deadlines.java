package dev.vesper.engine;

import dev.vesper.command.Loop;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.type.Value;

/** Ends a pause, and blocked clients' waits, on time. */
final class Deadlines {
  private final Keyspace keyspace;
  private final BlockedCommands blocked;
  private final Pause pause;
  private final Loop loop;
  private final Runnable turn;
  private long alarmAt = Value.NEVER;

  Deadlines(Keyspace keyspace, BlockedCommands blocked, Pause pause, Loop loop, Runnable turn) {
    this.keyspace = keyspace;
    this.blocked = blocked;
    this.pause = pause;
    this.loop = loop;
    this.turn = turn;
  }

  void endOverdue() {
    if (pause.deadline() < keyspace.cutoff()) {
      pause.end();
    }
    blocked.timeOut(keyspace.cutoff());
  }

  /** Sees to a turn at the next deadline. Far ones are left to the ticks that come before them. */
  void setAlarm() {
    long deadline = Math.min(blocked.nextDeadline(), pause.deadline());
    long wait = deadline - keyspace.now();
    if (deadline < alarmAt && wait <= 1000) {
      alarmAt = deadline;
      loop.after(
          Math.max(0, wait) + 1,
          () -> {
            alarmAt = alarmAt == deadline ? Value.NEVER : alarmAt;
            turn.run();
          });
    }
  }
}
