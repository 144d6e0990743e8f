package dev.vesper.command;

import dev.vesper.config.GeneralSettings;
import dev.vesper.config.NetworkSettings;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.List;

/** What happens {@code hz} times a second, between commands: expiry, compaction, idle clients. */
public final class Housekeeping {
  private static final long SHORTEST_SLICE_NANOS = 500_000;
  private static final long LONGEST_SLICE_NANOS = 5_000_000;

  private final Server server;
  private final List<Runnable> chores = new ArrayList<>();
  private boolean tidying;
  private long lastSliceEnd;

  Housekeeping(Server server) {
    this.server = server;
  }

  /** Runs the chore on every tick at which no command is under way. */
  public void add(Runnable chore) {
    chores.add(chore);
  }

  public void start() {
    planTick();
  }

  private void planTick() {
    server.loop().after(1000 / server.config().get(GeneralSettings.HZ), this::tick);
  }

  private void tick() {
    planTick();
    if (server.scheduler().isHeld()) {
      return;
    }
    server.time().refresh();
    server.statistics().sample(server.keyspace().now());
    closeIdleClients();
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
    Timekeeper time = server.time();
    time.refresh();
    long share = (time.nanos() - lastSliceEnd) / 2;
    long end = time.nanos() + Math.min(LONGEST_SLICE_NANOS, Math.max(SHORTEST_SLICE_NANOS, share));
    do {
      tidying = server.keyspace().tidy();
      server.effects().commitOneByOne();
    } while (tidying && time.lap() - end < 0);
    lastSliceEnd = time.nanos();
    server.scheduler().settle();
    if (tidying) {
      server.loop().after(1, this::tidyAndFlush);
    }
  }

  private void tidyAndFlush() {
    tidy();
    server.scheduler().turn();
  }

  private void closeIdleClients() {
    long timeout = server.config().get(NetworkSettings.TIMEOUT) * 1000L;
    if (timeout == 0) {
      return;
    }
    for (Session session : List.copyOf(server.sessions().all())) {
      boolean listening = session.isSubscribed() || session.waiter() != null;
      if (!listening && server.keyspace().now() - session.details().activeAt() > timeout) {
        server.end(session, Session.State.ABORTED);
      }
    }
  }
}
