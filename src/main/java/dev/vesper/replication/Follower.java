package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.config.settings.ReplicationSettings.Address;
import dev.vesper.config.settings.TlsSettings;
import dev.vesper.engine.ServerClock;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.aof.AppendOnlyFile;
import dev.vesper.persistence.disk.DiskThread;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import dev.vesper.tls.TlsOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This server as a replica: keeps a link to its master, and makes a new one when that breaks. */
final class Follower implements MasterLink.Owner {
  private static final Logger LOG = LoggerFactory.getLogger(Follower.class);

  private final Config config;
  private final ServerClock time;
  private final Keyspace keyspace;
  private final MasterSession.Factory sessions;
  private final Vertx vertx;
  private final Persistence persistence;
  private final ReplicationStream stream;
  private final Replicas replicas;
  private final DiskThread thread;
  private final int port;

  private final Backoff backoff = new Backoff();
  private @Nullable MasterLink link;
  private Consumer<Boolean> onFirstAnswer = accepted -> {};
  private int streamDatabase;
  private long downSince = -1;
  private String lastComplaint = "";
  private String lastRefusal = "";
  private long refusals;
  private Runnable onDiverged = () -> {};

  /** An offset in the stream, where the log was then, and the last offset known to be durable. */
  private long awaitedOffset;

  private long awaitedPosition;
  private long durableOffset;

  Follower(
      Config config,
      ServerClock time,
      Keyspace keyspace,
      MasterSession.Factory sessions,
      Vertx vertx,
      Persistence persistence,
      ReplicationStream stream,
      Replicas replicas,
      DiskThread thread,
      int port) {
    this.config = config;
    this.time = time;
    this.keyspace = keyspace;
    this.sessions = sessions;
    this.vertx = vertx;
    this.persistence = persistence;
    this.stream = stream;
    this.replicas = replicas;
    this.thread = thread;
    this.port = port;
  }

  boolean isConnected() {
    return link != null && link.state() == MasterLink.State.CONNECTED;
  }

  /** Connects unless there is a link, data is loading, or it is too soon after a refusal. */
  void connect(Address master) {
    if (mayConnect()) {
      open(master, socketTo(master), false);
    }
  }

  boolean mayConnect() {
    return link == null && !persistence.loading().isUnderWay() && backoff.remaining(now()) == 0;
  }

  /** Asks a replica to become the master, and tells whether it has. */
  void handOverTo(Address replica, Consumer<Boolean> outcome) {
    onFirstAnswer = outcome;
    open(replica, socketTo(replica), true);
  }

  private MasterConnection socketTo(Address master) {
    return new TcpConnection(vertx, master, thread.call(() -> TlsOptions.forReplication(config)));
  }

  void open(Address master, MasterConnection connection, boolean failover) {
    Path file = Replication.scratchFile(config, "from-master", port);
    link =
        new MasterLink(
            config,
            time,
            sessions,
            stream,
            this,
            master,
            connection,
            socket -> new Download(socket, persistence.disk(), thread, file));
    link.open(failover);
  }

  void disconnect() {
    backoff.reset();
    onFirstAnswer = accepted -> {};
    if (link != null) {
      link.close();
      link = null;
    }
  }

  /** The listener hears that a command has failed, so that the data is no longer the master's. */
  void onDiverged(Runnable listener) {
    onDiverged = listener;
  }

  /** The data that was loaded is that of this point in a master's stream. */
  void resumeAt(String id, long offset, int database) {
    stream.begin(id, offset);
    streamDatabase = database;
  }

  /** Once a second. */
  void check() {
    if (link != null) {
      acknowledge();
      link.check();
    }
  }

  void acknowledge() {
    catchUp();
    AppendOnlyFile aof = persistence.aof();
    if (aof.isDurable(awaitedPosition)) {
      durableOffset = awaitedOffset;
      awaitedOffset = stream.offset();
      awaitedPosition = aof.position();
      durableOffset = aof.isDurable(awaitedPosition) ? awaitedOffset : durableOffset;
    }
    if (link != null) {
      link.acknowledge(durableOffset);
    }
  }

  /** Brings the stream, and the database that it is in, up to the data. */
  void catchUp() {
    MasterSession applying = link == null ? null : link.applying();
    if (applying != null) {
      applying.record();
      streamDatabase = applying.session().database();
    }
  }

  /** The last moment at which it can be told which of the master's commands have run. */
  void sessionEnding(Session session) {
    if (session.details().role() == ClientDetails.Role.MASTER) {
      catchUp();
      downSince = now();
    }
  }

  @Override
  public int listeningPort() {
    int tlsPort = config.get(TlsSettings.PORT);
    return tlsPort != 0 && config.get(TlsSettings.REPLICATION)
        ? tlsPort
        : NetworkSettings.port(config, port);
  }

  @Override
  public int streamDatabase() {
    return streamDatabase;
  }

  @Override
  public Future<Void> install(Path snapshot, String id, long offset) {
    MasterLink asking = link;
    return persistence
        .loading()
        .replaceData(
            snapshot,
            () -> Objects.equals(asking, link),
            () -> {
              replicas.dropAll("this server's data is being replaced");
              stream.end();
            })
        .onSuccess(
            facts -> {
              long database = Integers.parse(Bytes.of(facts.getOrDefault("repl-stream-db", "0")));
              streamDatabase =
                  database >= 0 && database < keyspace.databases().size() ? (int) database : 0;
              stream.begin(id, offset);
              awaitedOffset = 0;
              durableOffset = 0;
            })
        .mapEmpty();
  }

  @Override
  public void resumed(@Nullable String id) {
    if (id != null && !id.equals(stream.id())) {
      stream.rename(id);
      replicas.dropAll("the stream has a new name");
    }
  }

  @Override
  public void accepted() {
    lastComplaint = "";
    answer(true);
  }

  @Override
  public void broken(MasterLink gone, String why) {
    if (gone.wasRefused()) {
      refused(gone, why);
    } else if (!why.equals(lastComplaint)) {
      lastComplaint = why;
      LOG.warn("No link to the master: {}. Trying again.", why);
    }
    link = null;
    answer(false);
  }

  private void refused(MasterLink gone, String why) {
    if (gone.applying() != null) {
      // Going on from the offset would meet the same command, perhaps after half a transaction.
      replicas.dropAll("this server could not apply its master's command");
      stream.end();
      onDiverged.run();
    }
    refusals++;
    lastRefusal = why;
    backoff.refused(now());
    LOG.error(
        "Dropped the link to the master: {}. The data here is stale until a full sync, which is tried in {} s.",
        why,
        secondsToRetry());
  }

  private long secondsToRetry() {
    return (backoff.remaining(now()) + 999) / 1000;
  }

  private void answer(boolean accepted) {
    Consumer<Boolean> waiting = onFirstAnswer;
    onFirstAnswer = ignored -> {};
    waiting.accept(accepted);
  }

  private long now() {
    return time.millis();
  }

  /** As ROLE gives it. */
  String state() {
    return link == null ? "connect" : link.state().name().toLowerCase(Locale.ROOT);
  }

  void describe(Address master, Info.Fields fields) {
    Download download = link == null ? null : link.download();
    fields
        .add("master_host", master.host())
        .add("master_port", master.port())
        .add("master_link_status", isConnected() ? "up" : "down")
        .add(
            "master_last_io_seconds_ago", link != null && isConnected() ? link.silentSeconds() : -1)
        .add("master_sync_in_progress", download != null)
        .add("slave_read_repl_offset", stream.offset())
        .add("slave_repl_offset", stream.offset());
    if (download != null) {
      fields
          .add("master_sync_total_bytes", Math.max(0, download.length()))
          .add("master_sync_read_bytes", download.received());
    }
    if (!isConnected()) {
      fields.add("master_link_down_since_seconds", downSince < 0 ? -1 : (now() - downSince) / 1000);
    }
    if (refusals > 0) {
      fields
          .add("master_link_refusals", refusals)
          .add("master_link_last_error", lastRefusal.replaceAll("[\\r\\n]", " "))
          .add("master_link_retry_seconds", secondsToRetry());
    }
    fields
        .add("slave_priority", config.get(ReplicationSettings.REPLICA_PRIORITY))
        .add("slave_read_only", config.get(ReplicationSettings.REPLICA_READ_ONLY).booleanValue())
        .add("replica_announced", config.get(ReplicationSettings.REPLICA_ANNOUNCED).booleanValue());
  }
}
