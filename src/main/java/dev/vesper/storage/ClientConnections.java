package dev.vesper.storage;

import dev.vesper.bus.BusMessage;
import dev.vesper.bus.BusMessage.AuthStateAsked;
import dev.vesper.bus.BusMessage.Closed;
import dev.vesper.bus.BusMessage.Commands;
import dev.vesper.bus.BusMessage.InputEnded;
import dev.vesper.bus.BusMessage.Opened;
import dev.vesper.bus.BusMessage.Written;
import dev.vesper.command.Renames;
import dev.vesper.config.Config;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.engine.Engine;
import dev.vesper.engine.Recovery;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.memory.Pressure;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.session.Peer;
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

  private final Config config;
  private final ServerClock time;
  private final Statistics statistics;
  private final Clients clients;
  private final Pressure pressure;
  private final Recovery recovery;
  private final Scheduler scheduler;
  private final ClientAdmission admission;
  private final Grants grants;
  private final Renames renames;
  private final Map<Long, Session> sessions = new HashMap<>();

  private ClientConnections(
      Config config,
      ServerClock time,
      Statistics statistics,
      Clients clients,
      Pressure pressure,
      Recovery recovery,
      Scheduler scheduler,
      ClientAdmission admission,
      Grants grants,
      Renames renames) {
    this.renames = renames;
    this.config = config;
    this.time = time;
    this.statistics = statistics;
    this.clients = clients;
    this.pressure = pressure;
    this.recovery = recovery;
    this.scheduler = scheduler;
    this.admission = admission;
    this.grants = grants;
  }

  /** The function gives the way to the front with this address. */
  static ClientConnections create(Engine engine, Function<String, Consumer<BusMessage>> senders) {
    Map<String, Consumer<BusMessage>> fronts = new HashMap<>();
    ClientAdmission admission =
        new ClientAdmission(
            engine.config(),
            engine.time(),
            engine.statistics(),
            engine.clients(),
            opened -> output(engine, opened, fronts.computeIfAbsent(opened.front(), senders)));
    return new ClientConnections(
        engine.config(),
        engine.time(),
        engine.statistics(),
        engine.clients(),
        engine.pressure(),
        engine.recovery(),
        engine.scheduler(),
        admission,
        new Grants(engine.loop(), engine.data(), engine.scheduler()),
        engine.commands().renames());
  }

  /** The way back to a connection, here or on another node. */
  static Peer output(Engine engine, Opened opened, Consumer<BusMessage> front) {
    return new ClientOutput(
        engine.statistics(),
        engine.clients(),
        engine.shard().barrier(),
        new OutputLimit(engine.config(), engine.time()),
        front,
        opened);
  }

  void receive(List<BusMessage> messages) {
    for (BusMessage message : messages) {
      try {
        receive(message);
      } catch (RuntimeException | Error e) {
        recovery.recover(sessions.get(message.connection()), e);
      }
    }
    scheduler.turn();
    if (pressure.relieve()) {
      scheduler.turn();
    }
  }

  private void receive(BusMessage message) {
    Session session =
        message instanceof Opened opened ? open(opened) : sessions.get(message.connection());
    if (session == null) {
      message.drop();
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
    clients.sessions().runSoon(session);
  }

  private Session open(Opened opened) {
    Session session = admission.admit(opened);
    sessions.put(opened.connection(), session);
    return session;
  }

  private void enqueue(Session session, Commands batch) {
    statistics.count(Counter.TOTAL_NET_INPUT_BYTES, batch.bytes());
    session.details().setHeardAt(time.now());
    if (batch.commands().isEmpty() || session.isEnded() || session.isShed()) {
      session.account().release(batch.weight());
      batch.drop();
      return;
    }
    // Checked before the batch is added, since the decoder has already allowed each command.
    long limit =
        Math.min(
            config.get(NetworkSettings.CLIENT_QUERY_BUFFER_LIMIT),
            session.account().budget().largestShare());
    if (session.queuedWeight() > limit) {
      LOG.warn(
          "Closing client {}, whose waiting commands passed client-query-buffer-limit.",
          session.peer().remote());
      statistics.count(Counter.CLIENT_QUERY_BUFFER_LIMIT_DISCONNECTIONS, 1);
      clients.end(session, Session.State.ABORTED);
      batch.drop();
    } else {
      if (!renames.isEmpty()) {
        batch.commands().forEach(renames::apply);
      }
      session.input().add(batch.commands(), batch.bytes(), batch.weight());
    }
  }
}
