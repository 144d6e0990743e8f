package dev.vesper.storage;

import dev.vesper.config.Config;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.settings.OutputBufferLimits;
import dev.vesper.engine.ServerClock;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import dev.vesper.type.Value;

/** Holds one client to {@code client-output-buffer-limit}. */
final class OutputLimit {
  private final Config config;
  private final ServerClock time;
  private long overSoftLimitSince = Value.NEVER;

  OutputLimit(Config config, ServerClock time) {
    this.config = config;
    this.time = time;
  }

  boolean isPassedBy(Session session) {
    long backlog = session.backlog();
    if (backlog == 0) {
      overSoftLimitSince = Value.NEVER;
      return false;
    }
    OutputBufferLimits limits = config.get(NetworkSettings.CLIENT_OUTPUT_BUFFER_LIMIT);
    OutputBufferLimits.Limit limit =
        session.details().role() == ClientDetails.Role.REPLICA
            ? limits.replica()
            : session.isListener() ? limits.pubsub() : limits.normal();
    long now = time.now();
    boolean overSoft = limit.softBytes() > 0 && backlog >= limit.softBytes();
    overSoftLimitSince = overSoft ? Math.min(overSoftLimitSince, now) : Value.NEVER;
    return (limit.hardBytes() > 0 && backlog >= limit.hardBytes())
        || (overSoft && (now - overSoftLimitSince) / 1000 > limit.softSeconds());
  }
}
