package dev.vesper.command.common;

import dev.vesper.command.Call;
import dev.vesper.config.settings.NetworkSettings;

/** How long a command may make a string. */
public final class StringLimit {
  /** What an array holds and a file's reader takes, with room for a bit field at the end. */
  private static final int LONGEST = Integer.MAX_VALUE - 64;

  private StringLimit() {}

  /** In bytes. A master or a log is not held to this server's setting. */
  public static long of(Call call) {
    return call.session().isInternal()
        ? LONGEST
        : call.config().get(NetworkSettings.PROTO_MAX_BULK_LEN);
  }
}
