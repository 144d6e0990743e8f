package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.client.Clients;
import dev.vesper.replication.Replica.State;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This server's replicas. */
final class Replicas {
  private static final Logger LOG = LoggerFactory.getLogger(Replicas.class);

  private final Config config;
  private final ServerClock time;
  private final Clients clients;
  private final Map<Session, Replica> introduced = new HashMap<>();
  private final List<Replica> attached = new ArrayList<>();
  private long aloneSince;

  Replicas(Config config, ServerClock time, Clients clients) {
    this.config = config;
    this.time = time;
    this.clients = clients;
    clients.onReset(
        session -> {
          Replica ended = introduced.remove(session);
          if (ended != null && attached.remove(ended)) {
            ended.ended();
            markAlone();
          }
        });
  }

  /** Restarts the time for which the backlog is kept without a replica. */
  void markAlone() {
    aloneSince = now();
  }

  long secondsAlone() {
    return (now() - aloneSince) / 1000;
  }

  Replica of(Session session) {
    return introduced.computeIfAbsent(session, Replica::new);
  }

  /** From here on the session gets the stream, and no reply. */
  void attach(Replica replica, State state) {
    replica.state = state;
    replica.heardAt = now();
    replica.session.details().setRole(ClientDetails.Role.REPLICA);
    replica.session.setReplyMode(Session.ReplyMode.OFF);
    attached.add(replica);
  }

  /** A copy, oldest first. */
  List<Replica> all() {
    return List.copyOf(attached);
  }

  List<Replica> in(State state) {
    return attached.stream().filter(replica -> replica.state == state).toList();
  }

  boolean isEmpty() {
    return attached.isEmpty();
  }

  /** How many online replicas pass the test. */
  long count(Predicate<Replica> test) {
    long count = 0;
    for (Replica replica : attached) {
      count += replica.state == State.ONLINE && test.test(replica) ? 1 : 0;
    }
    return count;
  }

  long countGood() {
    long mostLag = config.get(ReplicationSettings.MIN_REPLICAS_MAX_LAG);
    return count(replica -> replica.lagSeconds(time.now()) <= mostLag);
  }

  void stream(List<Bytes> chunks) {
    attached.forEach(replica -> replica.stream(chunks));
  }

  void drop(Replica replica, String why) {
    if (!replica.session.isEnded()) {
      LOG.info("Dropping the replica {}: {}.", replica.session.peer().remote(), why);
      clients.end(replica.session, Session.State.ABORTED);
    }
  }

  void dropAll(String why) {
    all().forEach(replica -> drop(replica, why));
  }

  /** Once a second. */
  void check() {
    for (Replica replica : all()) {
      if (replica.state == State.QUEUED || replica.state == State.SAVING) {
        // An empty line keeps a waiting replica from timing out.
        replica.send("\n");
      } else if (replica.silentSeconds(now()) > config.get(ReplicationSettings.REPL_TIMEOUT)
          && (replica.usesPsync || replica.state == State.SENDING)) {
        drop(replica, "it has been silent for longer than repl-timeout");
      }
    }
  }

  long now() {
    return time.millis();
  }

  void describe(Info.Fields fields) {
    fields.add("connected_slaves", attached.size());
    if (config.get(ReplicationSettings.MIN_REPLICAS_TO_WRITE) > 0) {
      fields.add("min_slaves_good_slaves", countGood());
    }
    for (int i = 0; i < attached.size(); i++) {
      Replica replica = attached.get(i);
      long lag = replica.state == State.ONLINE ? replica.lagSeconds(now()) : 0;
      fields.add(
          "slave" + i,
          String.format(
              Locale.ROOT,
              "ip=%s,port=%d,state=%s,offset=%d,lag=%d",
              replica.host,
              replica.port,
              replica.state.label,
              replica.acknowledged,
              lag));
    }
  }
}
