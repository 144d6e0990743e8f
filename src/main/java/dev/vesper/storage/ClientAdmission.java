package dev.vesper.storage;

import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.config.Config;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.memory.Account;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import java.util.function.Function;

/** Gives a new connection its session, and turns it away if it may not stay. */
final class ClientAdmission {
  /** About what a connection takes by itself. */
  private static final int CONNECTION_BYTES = Account.UNIT;

  private static final ErrorReply DENIED =
      ErrorCode.DENIED.reply(
          "Vesper is running in protected mode because protected mode is enabled and no password"
              + " is set for the default user. In this mode connections are only accepted from the"
              + " loopback interface. To accept others, set a password with requirepass; or make sure that"
              + " the network is private, and then"
              + " start the server with '--protected-mode no' or send 'CONFIG SET protected-mode no'"
              + " from the loopback interface.");

  private final Config config;
  private final ServerClock time;
  private final Statistics statistics;
  private final Clients clients;
  private final Function<Opened, Peer> outputs;

  ClientAdmission(
      Config config,
      ServerClock time,
      Statistics statistics,
      Clients clients,
      Function<Opened, Peer> outputs) {
    this.config = config;
    this.time = time;
    this.statistics = statistics;
    this.clients = clients;
    this.outputs = outputs;
  }

  Session admit(Opened opened) {
    Session session =
        clients.sessions().connect(outputs.apply(opened), time.millis(), opened.account());
    if (clients.sessions().size() > config.get(NetworkSettings.MAXCLIENTS)) {
      turnAway(session, ErrorCode.ERR.reply("max number of clients reached"));
    } else if (!opened.loopback()
        && config.get(NetworkSettings.PROTECTED_MODE)
        && !clients.sessions().users().defaultUser().needsPassword()) {
      turnAway(session, DENIED);
    } else if (!session.account().reserve(CONNECTION_BYTES)) {
      turnAway(session, ErrorCode.OOM.reply("the server has too little memory for another client"));
    } else {
      statistics.count(Counter.TOTAL_CONNECTIONS_RECEIVED, 1);
    }
    return session;
  }

  private void turnAway(Session session, ErrorReply error) {
    statistics.count(Counter.REJECTED_CONNECTIONS, 1);
    session.reply().error(error);
    clients.end(session, Session.State.CLOSED);
  }
}
