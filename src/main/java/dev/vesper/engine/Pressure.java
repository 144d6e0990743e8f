package dev.vesper.engine;

import dev.vesper.engine.stats.Statistics;
import dev.vesper.memory.Account;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Frees memory when the budget has run out: it closes the largest clients, and gives up a snapshot.
 *
 * <p>Nobody is closed in vain, and no client that is getting on is closed for a larger one. A
 * request too large for the slack is refused before a snapshot is given up for it.
 */
public final class Pressure {
  private static final Logger LOG = LoggerFactory.getLogger(Pressure.class);

  /** A client that has neither sent nor read for so long has no claim to what it holds. */
  private static final long STALLED_MILLIS = 1000;

  /** Closing a client with less frees nothing to speak of. */
  private static final long LEAST_WORTH = 4 * Account.UNIT;

  private final Server server;
  private Runnable giveUpSnapshot = () -> {};
  private long shortagesSeen;

  Pressure(Server server) {
    this.server = server;
    this.shortagesSeen = budget().shortages();
  }

  /** Sets how to end the snapshot under way, if there is one. */
  public void onLastResort(Runnable action) {
    giveUpSnapshot = action;
  }

  /** See {@link Ledger.Relief}. */
  boolean makeRoom(Account account, long bytes) {
    server.memory().account();
    long size = account.held() + bytes;
    long freed =
        free(
            () -> account.shortfall(bytes),
            each -> !each.account().equals(account) && (held(each) > size || isStalled(each)),
            size <= budget().slack());
    return account.shortfall(bytes) <= Math.min(freed, budget().slack());
  }

  /** Reserves at any cost, for writes that a master or a log has already made. */
  public boolean reserveForMaster(Account account, long bytes) {
    if (account.tryReserve(bytes)) {
      return true;
    }
    server.memory().account();
    free(() -> bytes - budget().room(), each -> true, true);
    return account.tryOverdraw(bytes);
  }

  /**
   * Some memory is counted only once it is taken. True if that has eaten half the slack, and
   * clients may have been shed.
   */
  public boolean relieve() {
    boolean over = budget().room() < -budget().slack() / 2;
    if (over) {
      server.memory().account();
      free(() -> -budget().room() - budget().slack() / 4, each -> true, true);
    }
    return over;
  }

  /** Another server of this JVM cannot close the clients of this one. */
  void review() {
    relieve();
    long shortages = budget().shortages();
    if (shortages != shortagesSeen && budget().isTight()) {
      free(() -> budget().slack() - budget().room(), this::isStalled, false);
    }
    shortagesSeen = shortages;
  }

  /** Ends a client that has been {@link Session#shed}. */
  void close(Session session) {
    LOG.warn(
        "Closing client {}, as the memory budget has no room for what it holds.",
        session.peer().remote());
    server.statistics().count(Statistics.Counter.EVICTED_CLIENTS, 1);
    server.end(session, Session.State.ABORTED);
  }

  /** Returns how much is still counted and will be free in a moment. */
  private long free(LongSupplier shortfall, Predicate<Session> eligible, boolean atAnyCost) {
    long leaving = 0;
    long closable = 0;
    List<Holder> victims = new ArrayList<>();
    for (Session session : server.sessions().holders()) {
      long held = held(session);
      if (session.isShed() || session.state() == Session.State.ABORTED) {
        leaving += held;
      } else if (held >= LEAST_WORTH && !isNeeded(session) && eligible.test(session)) {
        victims.add(new Holder(session, held, isStalled(session)));
        closable += held;
      }
    }
    if (atAnyCost
        && shortfall.getAsLong() > leaving + closable
        && snapshotBytes() > budget().slack() / 4) {
      giveUpSnapshot.run();
      leaving += snapshotBytes();
    }
    if (shortfall.getAsLong() <= leaving + closable) {
      victims.sort(
          Comparator.comparing(Holder::stalled).thenComparingLong(Holder::held).reversed());
      for (int i = 0; i < victims.size() && shortfall.getAsLong() > leaving; i++) {
        victims.get(i).session().shedWithInput();
        leaving += held(victims.get(i).session());
      }
    } else if (budget().room() < -budget().slack()) {
      // Whatever has taken the rest, large clients must not add to it.
      victims.stream()
          .filter(each -> each.held() > Budget.SMALL)
          .forEach(each -> each.session().shedWithInput());
    }
    return leaving;
  }

  /** The front's thread changes an account, so it is read once. */
  private record Holder(Session session, long held, boolean stalled) {}

  private boolean isNeeded(Session session) {
    return session.isMaster() || session.isReplying() || server.scheduler().isRunning(session);
  }

  private boolean isStalled(Session session) {
    ClientDetails details = session.details();
    long last = Math.max(details.activeAt(), details.heardAt());
    return held(session) > Budget.SMALL && server.keyspace().now() - last > STALLED_MILLIS;
  }

  private long snapshotBytes() {
    return server.ledger().total(Use.SNAPSHOT);
  }

  private static long held(Session session) {
    return session.account().held();
  }

  private Budget budget() {
    return server.ledger().budget();
  }
}
