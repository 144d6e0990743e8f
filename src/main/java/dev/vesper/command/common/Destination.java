package dev.vesper.command.common;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Value;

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
}
