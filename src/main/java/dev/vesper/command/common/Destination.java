package dev.vesper.command.common;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.Call;
import dev.vesper.command.Effect;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Value;
import dev.vesper.type.zset.ScoredMember;
import dev.vesper.type.zset.SortedSetValue;

/** The key under which a command such as SUNIONSTORE leaves its result. */
public final class Destination {
  private Destination() {}

  /** Replaces the key and its lifetime. An empty result only removes what was there. */
  public static void store(Call call, Bytes key, Value result, KeyEvent event) {
    if (result.isVoid()) {
      call.db().delete(key, KeyEvent.DEL);
    } else {
      call.db().put(key, result, Value.NEVER, event);
    }
  }

  /** Gives a sorted set that is about to be stored as the effect, in place of how it was made. */
  public static void emitScores(Call call, Bytes key, SortedSetValue result) {
    if (call.sinkCount() > 0 && (!result.isVoid() || call.db().contains(key))) {
      Effect.of("DEL").and(key).emit(call);
      for (ScoredMember element : result) {
        Effect.of("ZADD")
            .and(key)
            .and(Doubles.format(element.score()))
            .and(element.member().copy())
            .emit(call);
      }
    }
  }
}
