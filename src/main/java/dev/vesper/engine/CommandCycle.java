package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.engine.memory.MemoryGuard;
import dev.vesper.engine.write.Shard;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/**
 * What surrounds each command. Before it, room is made. After it, its effects are committed and the
 * clients that it woke are served, before any other command runs.
 */
final class CommandCycle {
  private final Shard shard;
  private final ServerClock time;
  private final MemoryGuard memory;
  private final Dispatcher dispatcher;
  private final BlockedCommands blocked;
  private final CallListeners listeners;
  private final Hold hold;
  private final Turns turns;

  CommandCycle(
      Shard shard,
      ServerClock time,
      MemoryGuard memory,
      Dispatcher dispatcher,
      BlockedCommands blocked,
      CallListeners listeners,
      Hold hold,
      Turns turns) {
    this.shard = shard;
    this.time = time;
    this.memory = memory;
    this.dispatcher = dispatcher;
    this.blocked = blocked;
    this.listeners = listeners;
    this.hold = hold;
    this.turns = turns;
  }

  void run(Session session, @Nullable Command command, Bytes[] args) {
    if (!hold.isActive()) {
      memory.makeRoom();
    }
    session.beginReply();

    CommandCall call = dispatcher.dispatch(session, command, args);
    if (call != null && call.suspended) {
      hold.begin(session);
      call.whenFinished(() -> endHold(session));
      return;
    }
    session.endReply();
    if (!hold.isActive()) {
      settle();
      time.refreshIfStale();
    }
    session.input().releaseTaken();
  }

  private void endHold(Session session) {
    hold.end();
    session.endReply();
    settle();
    session.input().releaseTaken();
    turns.releaseStalled();
    turns.wake(session);
  }

  void settle() {

    shard.effects().commit();
    shard.keyspace().endWrite();
    blocked.serve();
    listeners.settled();
  }
}
