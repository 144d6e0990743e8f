package dev.vesper.replication;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.config.settings.ReplicationSettings.Address;
import dev.vesper.engine.Pause;
import dev.vesper.engine.Scheduler;
import dev.vesper.type.Value;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** FAILOVER: holds back writes until a replica has them all, and then changes places with it. */
final class Failover {
  private enum State {
    NO_FAILOVER,
    WAITING_FOR_SYNC,
    FAILOVER_IN_PROGRESS
  }

  private static final Logger LOG = LoggerFactory.getLogger(Failover.class);

  private final Pause pause;
  private final Scheduler scheduler;
  private final Replication replication;
  private State state = State.NO_FAILOVER;
  private @Nullable Address target;
  private long deadline;
  private boolean force;

  Failover(Pause pause, Scheduler scheduler, Replication replication) {
    this.pause = pause;
    this.scheduler = scheduler;
    this.replication = replication;
  }

  void register(CommandTable table) {
    table
        .family("server")
        .add(
            "failover [TO host port [FORCE]] [ABORT] [TIMEOUT milliseconds]",
            -1,
            ADMIN,
            NOSCRIPT,
            STALE)
        .runs(this::failover, "Changes places with a replica, and loses no write.");
  }

  boolean isUnderWay() {
    return state != State.NO_FAILOVER;
  }

  String state() {
    return state.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private void failover(Call call) {
    if (call.size() == 2 && call.arg(1).is("abort")) {
      if (!isUnderWay()) {
        throw error("No failover in progress.");
      }
      abort("it was asked to");
    } else {
      begin(call);
    }
    call.reply().ok();
  }

  private void begin(Call call) {
    Address to = null;
    long timeout = 0;
    boolean forced = false;
    for (Options options = Options.of(call, 1); options.hasNext(); ) {
      if (timeout == 0 && options.take("timeout", 1)) {
        timeout = options.nextInteger();
        if (timeout <= 0) {
          throw error("FAILOVER timeout must be greater than 0");
        }
      } else if (to == null && options.take("to", 2)) {
        to =
            new Address(
                CommandException.clip(options.next()),
                (int) Arguments.integer(options.next(), 0, 65535));
      } else if (!forced && options.take("force")) {
        forced = true;
      } else {
        throw CommandException.syntax();
      }
    }
    check(to, forced && (timeout == 0 || to == null));
    state = State.WAITING_FOR_SYNC;
    target = to;
    force = forced;
    deadline =
        timeout == 0 || timeout > Value.NEVER - call.now() ? Value.NEVER : call.now() + timeout;
    replication.waits.askForAcknowledgements();
    pause.beginForFailover();
  }

  private void check(@Nullable Address to, boolean forcedBlindly) {
    if (isUnderWay()) {
      throw error("FAILOVER already in progress.");
    }
    if (replication.master() != null) {
      throw error("FAILOVER is not valid when server is a replica.");
    }
    if (replication.replicas.isEmpty()) {
      throw error("FAILOVER requires connected replicas.");
    }
    if (forcedBlindly) {
      throw error("FAILOVER with force option requires both a timeout and target HOST and IP.");
    }
    if (to != null
        && replication.replicas.all().stream().noneMatch(each -> address(each).equals(to))) {
      throw error("FAILOVER target HOST and PORT is not a replica.");
    }
    if (to != null && replication.replicas.count(each -> address(each).equals(to)) == 0) {
      throw error("FAILOVER target replica is not online.");
    }
  }

  private static Address address(Replica replica) {
    return new Address(replica.host, replica.port);
  }

  /** Hands over if a replica has caught up, or if the time is up and it was to be forced. */
  void advance() {
    if (state != State.WAITING_FOR_SYNC || scheduler.isHeld()) {
      return;
    }
    for (Replica replica : replication.replicas.in(Replica.State.ONLINE)) {
      if (replica.acknowledged == replication.stream.offset()
          && (target == null || target.equals(address(replica)))) {
        handOver(address(replica));
        return;
      }
    }
    if (replication.replicas.now() >= deadline) {
      if (force && target != null) {
        handOver(target);
      } else {
        abort("no replica caught up in time");
      }
    }
  }

  private void handOver(Address successor) {
    state = State.FAILOVER_IN_PROGRESS;
    replication.follow(successor);
    replication.follower.handOverTo(
        successor,
        accepted -> {
          if (accepted) {
            end();
          } else {
            abort("the replica did not take over");
          }
        });
  }

  private void abort(String why) {
    LOG.warn("The failover has ended without a change of master: {}.", why);
    if (state == State.FAILOVER_IN_PROGRESS) {
      replication.promote();
    }
    end();
  }

  private void end() {
    state = State.NO_FAILOVER;
    pause.endForFailover();
  }
}
