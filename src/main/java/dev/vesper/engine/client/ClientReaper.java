package dev.vesper.engine.client;

import dev.vesper.config.Config;
import dev.vesper.config.settings.MemorySettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Closes the clients that pass {@code timeout} or {@code maxmemory-clients}. */
public final class ClientReaper {
  private static final Logger LOG = LoggerFactory.getLogger(ClientReaper.class);

  private final Config config;
  private final Clients clients;
  private final Statistics statistics;
  private final BooleanSupplier paused;

  public ClientReaper(
      Config config, Clients clients, Statistics statistics, BooleanSupplier paused) {
    this.config = config;
    this.clients = clients;
    this.statistics = statistics;
    this.paused = paused;
  }

  public void reap(long now) {
    closeIdle(now);
    evictLargest();
  }

  private void closeIdle(long now) {
    long timeout = config.get(NetworkSettings.TIMEOUT) * 1000L;
    if (timeout == 0 || paused.getAsBoolean()) {
      return;
    }
    for (Session session : List.copyOf(clients.sessions().all())) {
      if (!session.isListener()
          && !session.isBlocked()
          && session.details().role() == ClientDetails.Role.NORMAL
          && now - session.details().activeAt() > timeout) {
        clients.end(session, Session.State.ABORTED);
      }
    }
  }

  private void evictLargest() {
    long allowed =
        config.get(MemorySettings.MAXMEMORY_CLIENTS).bytes(config.get(MemorySettings.MAXMEMORY));
    long excess = allowed == 0 ? 0 : clients.sessions().memoryUsage() - allowed;
    if (excess <= 0) {
      return;
    }
    List<Session> sessions = new ArrayList<>(clients.sessions().all());
    sessions.sort(Comparator.comparingLong(Session::memoryUsage).reversed());
    for (Session session : sessions) {
      if (excess > 0
          && session.details().role() == ClientDetails.Role.NORMAL
          && session.memoryUsage() > 0
          && !session.details().has(ClientDetails.Mode.NO_EVICT)) {
        excess -= session.memoryUsage();
        LOG.warn(
            "Closing client {}, as clients have passed maxmemory-clients.",
            session.peer().remote());
        statistics.count(Statistics.Counter.EVICTED_CLIENTS, 1);
        clients.end(session, Session.State.ABORTED);
      }
    }
  }
}
