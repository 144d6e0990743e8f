package dev.vesper.storage;

import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.AuthStateAsked;
import dev.vesper.bus.BusMessage.Closed;
import dev.vesper.bus.BusMessage.Commands;
import dev.vesper.bus.BusMessage.InputEnded;
import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.bus.BusMessage.Written;
import dev.vesper.config.Config;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.engine.Server;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.memory.Account;
import dev.vesper.persistence.aof.AppendLog;
import dev.vesper.session.Session;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the fronts' messages into sessions and their input. */
final class ClientConnections {
  private static final Logger LOG = LoggerFactory.getLogger(ClientConnections.class);

  /** About what a connection takes by itself. */
  private static final int CONNECTION_BYTES = Account.UNIT;

  private static final String DENIED =
      "DENIED Vesper is running in protected mode because protected mode is enabled and no password"
          + " is set for the default user. In this mode connections are only accepted from the"
          + " loopback interface. To accept others, set a password with requirepass; or make sure that"
          + " the network is private, and then"
          + " start the server with '--protected-mode no' or send 'CONFIG SET protected-mode no'"
          + " from the loopback interface.";

  private final Server server;
  private final Function<String, Consumer<BusMessage>> senders;
  private final Map<String, Consumer<BusMessage>> fronts = new HashMap<>();
  private final AppendLog log;
  private final Grants grants;
  private final Map<Long, Session> sessions = new HashMap<>();

  ClientConnections(Server server, Function<String, Consumer<BusMessage>> senders, AppendLog log) {
    this.log = log;
    this.server = server;
    this.senders = senders;
    this.grants = new Grants(server);
  }

  void receive(List<BusMessage> messages) {
    for (BusMessage message : messages) {
      try {
        receive(message);
      } catch (RuntimeException | Error e) {
        server.recovery().recover(sessions.get(message.connection()), e);
      }
    }
    server.scheduler().turn();
    if (server.pressure().relieve()) {
      server.scheduler().turn();
    }
  }

  private void receive(BusMessage message) {
    Session session =
        message instanceof Opened opened ? open(opened) : sessions.get(message.connection());
    if (session == null) {
      return;
    }
    if (message instanceof Commands batch) {
      enqueue(session, batch);
    } else if (message instanceof Written written) {
      session.peer().written(session, written.bytes());
    } else if (message instanceof BusMessage.Starved starved) {
      grants.ask(session, starved.bytes(), ((ClientOutput) session.peer()).authNotifier()::grant);
    } else if (message instanceof InputEnded ended) {
      session.input().end(ended.error());
    } else if (message instanceof AuthStateAsked) {
      ((ClientOutput) session.peer()).authNotifier().ask();
    } else if (message instanceof Closed) {
      sessions.remove(message.connection());
      session.peer().cut(session);
      session.orphan();
    }
    server.sessions().runSoon(session);
  }

  private Session open(Opened opened) {
    Config config = server.config();
    ClientOutput link =
        new ClientOutput(server, fronts.computeIfAbsent(opened.front(), senders), log, opened);
    Session session =
        server.sessions().connect(link, server.time().clock().millis(), opened.account());
    sessions.put(opened.connection(), session);
    if (server.sessions().size() > config.get(NetworkSettings.MAXCLIENTS)) {
      turnAway(session, "ERR max number of clients reached");
    } else if (!opened.loopback()
        && config.get(NetworkSettings.PROTECTED_MODE)
        && !server.sessions().users().defaultUser().needsPassword()) {
      turnAway(session, DENIED);
    } else if (!session.account().reserve(CONNECTION_BYTES)) {
      turnAway(session, "OOM the server has too little memory for another client");
    } else {
      server.statistics().count(Counter.TOTAL_CONNECTIONS_RECEIVED, 1);
    }
    return session;
  }

  private void turnAway(Session session, String error) {
    server.statistics().count(Counter.REJECTED_CONNECTIONS, 1);
    session.reply().error(error);
    server.end(session, Session.State.CLOSED);
  }

  private void enqueue(Session session, Commands batch) {
    server.statistics().count(Counter.TOTAL_NET_INPUT_BYTES, batch.bytes());
    session.details().setHeardAt(server.keyspace().now());
    if (batch.commands().isEmpty() || session.isEnded() || session.isShed()) {
      session.account().release(batch.weight());
      return;
    }
    // Checked before the batch is added, since the decoder has already allowed each command.
    long limit =
        Math.min(
            server.config().get(NetworkSettings.CLIENT_QUERY_BUFFER_LIMIT),
            server.ledger().budget().largestShare());
    if (session.queuedWeight() > limit) {
      LOG.warn(
          "Closing client {}, whose waiting commands passed client-query-buffer-limit.",
          session.peer().remote());
      server.statistics().count(Counter.CLIENT_QUERY_BUFFER_LIMIT_DISCONNECTIONS, 1);
      server.end(session, Session.State.ABORTED);
    } else {
      session.input().add(batch.commands(), batch.bytes(), batch.weight());
    }
  }
}
