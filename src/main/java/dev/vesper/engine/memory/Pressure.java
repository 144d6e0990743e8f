package dev.vesper.engine.memory;

import dev.vesper.engine.client.Clients;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.keyspace.Keyspace;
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

  private final Ledger ledger;
  private final DataAccount data;
  private final Clients clients;
  private final Keyspace keyspace;
  private final Statistics statistics;
  private final List<Runnable> lastResorts = new ArrayList<>();
  private long shortagesSeen;

  public Pressure(
      Ledger ledger, DataAccount data, Clients clients, Keyspace keyspace, Statistics statistics) {
    this.ledger = ledger;
    this.data = data;
    this.clients = clients;
    this.keyspace = keyspace;
    this.statistics = statistics;
    this.shortagesSeen = budget().shortages();
  }

  /** Adds a way to end a snapshot under way. */
  public void onLastResort(Runnable action) {
    lastResorts.add(action);
  }

  /** See {@link Ledger.Relief}. */
  public boolean makeRoom(Account account, long bytes) {
    data.update();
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
    data.update();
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
      data.update();
      free(() -> -budget().room() - budget().slack() / 4, each -> true, true);
    }
    return over;
  }

  /** Another server of this JVM cannot close the clients of this one. */
  public void review() {
    relieve();
    long shortages = budget().shortages();
    if (shortages != shortagesSeen && budget().isTight()) {
      free(() -> budget().slack() - budget().room(), this::isStalled, false);
    }
    shortagesSeen = shortages;
  }

  /** Ends a client that has been {@link Session#shed}. */
  public void close(Session session) {
    LOG.warn(
        "Closing client {}, as the memory budget has no room for what it holds.",
        session.peer().remote());
    statistics.count(Statistics.Counter.EVICTED_CLIENTS, 1);
    clients.end(session, Session.State.ABORTED);
  }

  /** Returns how much is still counted and will be free in a moment. */
  private long free(LongSupplier shortfall, Predicate<Session> eligible, boolean atAnyCost) {
    long leaving = 0;
    long closable = 0;
    List<Holder> victims = new ArrayList<>();
    for (Session session : clients.sessions().holders()) {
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
      lastResorts.forEach(Runnable::run);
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
    return session.isMaster() || session.isReplying() || clients.sessions().isRunning(session);
  }

  private boolean isStalled(Session session) {
    ClientDetails details = session.details();
    long last = Math.max(details.activeAt(), details.heardAt());
    return held(session) > Budget.SMALL && keyspace.now() - last > STALLED_MILLIS;
  }

  private long snapshotBytes() {
    return ledger.total(Use.SNAPSHOT);
  }

  private static long held(Session session) {
    return session.account().held();
  }

  private Budget budget() {
    return ledger.budget();
  }
}
