package dev.vesper.replication;

import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** Sends a replica's clients to its master, if they have asked for that with CLIENT CAPA. */
final class Redirects {
  private Redirects() {}

  /** Null for a command that may stay. */
  static @Nullable ErrorReply of(Session session, Command command, Config config) {
    ClientDetails client = session.details();
    if (!client.has(ClientDetails.Mode.FOLLOWS_REDIRECTS)
        || config.get(ClusterSettings.ENABLED)
        || !(command.has(Flag.WRITE)
            || (command.has(Flag.READONLY) && !client.has(ClientDetails.Mode.READ_ONLY)))) {
      return null;
    }
    return config
        .get(ReplicationSettings.REPLICAOF)
        .map(master -> ErrorCode.REDIRECT.reply(master.host() + ":" + master.port()))
        .orElse(null);
  }
}
