package dev.vesper.command.common;

import dev.vesper.command.Call;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.type.Elements;

/** What SREM, HDEL and ZREM share. */
public final class Removal {
  private Removal() {}

  /** Removes the elements named after the key, and replies with how many were there. */
  public static void run(Call call, Elements<?> value, KeyEvent event) {
    int removed = 0;
    for (int i = 2; i < call.size(); i++) {
      removed += value.remove(call.arg(i)) ? 1 : 0;
    }
    if (removed > 0) {
      call.db().changed(call.key(), value, event);
    }
    call.reply().integer(removed);
  }
}
