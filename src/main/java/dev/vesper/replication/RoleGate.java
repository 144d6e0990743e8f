package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.command.Gate;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** Refuses what a replica may not do, and a master's writes while it lacks replicas. */
final class RoleGate implements Gate {
  private static final ErrorReply LACKING =
      ErrorCode.NOREPLICAS.reply("Not enough good replicas to write.");
  private static final ErrorReply READ_ONLY =
      ErrorCode.READONLY.reply("You can't write against a read only replica.");

  private final Config config;
  private final Replicas replicas;
  private final Follower follower;

  RoleGate(Config config, Replicas replicas, Follower follower) {
    this.config = config;
    this.replicas = replicas;
    this.follower = follower;
  }

  @Override
  public @Nullable ErrorReply refusal(Session session, Command command, Bytes[] args) {
    if (session.isInternal()) {
      return null;
    }
    if (!isReplica()) {
      boolean lacking =
          command.has(Flag.WRITE)
              && config.get(ReplicationSettings.MIN_REPLICAS_MAX_LAG) > 0
              && replicas.countGood() < config.get(ReplicationSettings.MIN_REPLICAS_TO_WRITE);
      return lacking ? LACKING : null;
    }
    ErrorReply redirect = Redirects.of(session, command, config);
    if (redirect != null) {
      return redirect;
    }
    if (command.has(Flag.WRITE)
        && (config.get(ReplicationSettings.REPLICA_READ_ONLY)
            || ClusterSettings.isReplicated(config))) {
      return READ_ONLY;
    }
    return isStale() && !command.has(Flag.STALE) ? STALE : null;
  }

  @Override
  public boolean isStale() {
    return isReplica()
        && !follower.isConnected()
        && !config.get(ReplicationSettings.REPLICA_SERVE_STALE_DATA);
  }

  private boolean isReplica() {
    return config.get(ReplicationSettings.REPLICAOF).isPresent();
  }
}
