package dev.vesper.engine;

import dev.vesper.config.Config;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.MemorySettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What happens {@code hz} times a second, between commands: expiry, compaction, idle clients. */
public final class Housekeeping {
  private static final Logger LOG = LoggerFactory.getLogger(Housekeeping.class);
  private static final long SHORTEST_SLICE_NANOS = 500_000;
  private static final long LONGEST_SLICE_NANOS = 5_000_000;

  private final Server server;
  private final List<Runnable> chores = new ArrayList<>();
  private LongConsumer sliceListener = nanos -> {};
  private boolean tidying;
  private long lastSliceEnd;

  Housekeeping(Server server) {
    this.server = server;
  }

  /** Runs the chore on every tick at which no command is under way. */
  public void add(Runnable chore) {
    chores.add(chore);
  }

  /** Sets who hears how long each slice of expiry, eviction and compaction took. */
  public void onSlice(LongConsumer listener) {
    sliceListener = listener;
  }

  public void reportSlice(long nanos) {
    sliceListener.accept(nanos);
  }

  public void start() {
    planTick();
  }

  private void planTick() {
    server.loop().after(1000 / server.config().get(GeneralSettings.HZ), this::tick);
  }

  private void tick() {
    if (server.recovery().isHalted()) {
      return;
    }
    planTick();
    server.pressure().review();
    if (server.scheduler().isHeld()) {
      server.scheduler().turn();
      return;
    }
    server.time().refresh();
    server.statistics().sample(server.keyspace().now());
    closeIdleClients();
    evictClients();
    server.memory().review();
    chores.forEach(Runnable::run);
    if (!tidying) {
      lastSliceEnd = server.time().nanos();
      tidy();
    }
    server.scheduler().turn();
  }

  /** While there is work it gets a third of the time, so that it keeps up under any load. */
  private void tidy() {
    tidying = false;
    if (server.scheduler().isHeld()) {
      return;
    }
    ServerClock time = server.time();
    time.refresh();
    long start = time.nanos();
    long share = (time.nanos() - lastSliceEnd) / 2;
    long end = time.nanos() + Math.min(LONGEST_SLICE_NANOS, Math.max(SHORTEST_SLICE_NANOS, share));
    do {
      boolean evicting = server.memory().makeRoom();
      tidying = server.keyspace().tidy() || evicting;
      server.effects().commitOneByOne();
    } while (tidying && time.lap() - end < 0);
    lastSliceEnd = time.lap();
    reportSlice(lastSliceEnd - start);
    server.scheduler().settle();
    if (tidying) {
      server.loop().after(1, this::tidyAndFlush);
    }
  }

  private void tidyAndFlush() {
    tidy();
    server.scheduler().turn();
  }

  /** Closes the clients that take the most memory, until all together are within their limit. */
  private void evictClients() {
    Config config = server.config();
    long allowed =
        config.get(MemorySettings.MAXMEMORY_CLIENTS).bytes(config.get(MemorySettings.MAXMEMORY));
    long excess = allowed == 0 ? 0 : server.sessions().memoryUsage() - allowed;
    if (excess <= 0) {
      return;
    }
    List<Session> sessions = new ArrayList<>(server.sessions().all());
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
        server.statistics().count(Statistics.Counter.EVICTED_CLIENTS, 1);
        server.end(session, Session.State.ABORTED);
      }
    }
  }

  private void closeIdleClients() {
    long timeout = server.config().get(NetworkSettings.TIMEOUT) * 1000L;
    if (timeout == 0) {
      return;
    }
    for (Session session : List.copyOf(server.sessions().all())) {
      boolean listening = session.isListener() || session.isBlocked() || server.pause().isActive();
      if (!listening
          && session.details().role() == ClientDetails.Role.NORMAL
          && server.keyspace().now() - session.details().activeAt() > timeout) {
        server.end(session, Session.State.ABORTED);
      }
    }
  }
}
