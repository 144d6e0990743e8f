package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ReplicationSettings;
import dev.vesper.config.settings.ReplicationSettings.Address;
import dev.vesper.engine.ServerClock;
import dev.vesper.persistence.disk.Disk;
import io.vertx.core.Future;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One attempt to follow a master, from connecting until the link breaks. */
final class MasterLink {
  /** How far it has come, in the words of ROLE. */
  enum State {
    CONNECTING,
    HANDSHAKE,
    SYNC,
    CONNECTED
  }

  /** What a link needs of the server's side of replication. */
  interface Owner {
    int listeningPort();

    /** The database that the stream is in. */
    int streamDatabase();

    /**
     * Makes a snapshot the data, and the start of the replication stream. Fails with all left as it
     * was.
     */
    Future<Void> install(Path snapshot, String id, long offset);

    /** The master goes on where this server is, perhaps under a new name. */
    void resumed(@Nullable String id);

    /** The master has accepted this server, with either kind of sync. */
    void accepted();

    void broken(MasterLink link, String why);
  }

  private static final Logger LOG = LoggerFactory.getLogger(MasterLink.class);
  private static final Pattern FULL = Pattern.compile("\\+FULLRESYNC ([0-9a-f]{40}) (\\d{1,18})");
  private static final Pattern CONTINUE = Pattern.compile("\\+CONTINUE(?: ([0-9a-f]{40}))?");

  /** Valkey 9 sends field lifetimes only to a replica that says it reads them. */
  private static final String VALKEY_VERSION = "9.0.0";

  private final Config config;
  private final ServerClock time;
  private final MasterSession.Factory sessions;
  private final ReplicationStream stream;
  private final Owner owner;
  private final Address master;
  private final MasterConnection connection;
  private final Function<MasterSocket, Download> downloads;

  private State state = State.CONNECTING;
  private @Nullable MasterSocket socket;
  private @Nullable Download download;
  private @Nullable MasterSession applying;
  private long heardAt;
  private boolean loading;
  private boolean closed;
  private boolean snapshotRefused;

  MasterLink(
      Config config,
      ServerClock time,
      MasterSession.Factory sessions,
      ReplicationStream stream,
      Owner owner,
      Address master,
      MasterConnection connection,
      Function<MasterSocket, Download> downloads) {
    this.config = config;
    this.time = time;
    this.sessions = sessions;
    this.stream = stream;
    this.owner = owner;
    this.master = master;
    this.connection = connection;
    this.downloads = downloads;
    this.heardAt = now();
  }

  /** In a failover the master is a replica of this server, which is asked to take over. */
  void open(boolean failover) {
    MasterSocket opened = new MasterSocket(connection, () -> heardAt = now(), this::fail);
    connection
        .open(opened)
        .compose(
            connected -> {
              state = State.HANDSHAKE;
              socket = opened;
              return introduce(opened);
            })
        .compose(done -> requestSync(opened, failover))
        .compose(answer -> sync(opened, answer))
        .onFailure(cause -> fail(Disk.describe(cause)));
  }

  private Future<?> introduce(MasterSocket to) {
    String password = config.get(ReplicationSettings.MASTERAUTH);
    String user = config.get(ReplicationSettings.MASTERUSER);
    String host = config.get(ReplicationSettings.REPLICA_ANNOUNCE_IP);
    int port = config.get(ReplicationSettings.REPLICA_ANNOUNCE_PORT);
    Future<?> ready = Future.succeededFuture();
    if (!password.isEmpty() && !connection.isTrusted()) {
      Future<String> answer =
          user.isEmpty() ? to.ask("AUTH", password) : to.ask("AUTH", user, password);
      ready =
          answer.compose(
              text -> text.startsWith("+") ? Future.succeededFuture() : refused("AUTH", text));
    }
    // An old master may not know these, and that does no harm.
    return ready
        .compose(
            done ->
                to.ask(
                    "REPLCONF",
                    "listening-port",
                    Integer.toString(port == 0 ? owner.listeningPort() : port)))
        .compose(
            done ->
                host.isEmpty() ? Future.succeededFuture() : to.ask("REPLCONF", "ip-address", host))
        .compose(done -> to.ask("REPLCONF", "capa", "eof", "capa", "psync2"))
        .compose(done -> to.ask("REPLCONF", "version", VALKEY_VERSION));
  }

  private Future<String> requestSync(MasterSocket to, boolean failover) {
    String id = stream.isRecording() ? stream.id() : "?";
    String next = Long.toString(stream.isRecording() ? stream.offset() + 1 : -1);
    return failover ? to.ask("PSYNC", id, next, "FAILOVER") : to.ask("PSYNC", id, next);
  }

  private Future<Void> sync(MasterSocket from, String answer) {
    Matcher resumed = CONTINUE.matcher(answer);
    Matcher full = FULL.matcher(answer);
    if (closed || !(full.matches() || (resumed.matches() && stream.isRecording()))) {
      return refused("PSYNC", answer);
    }
    owner.accepted();
    if (resumed.matches()) {
      LOG.info("Going on with the master {} from offset {}.", master, stream.offset());
      owner.resumed(resumed.group(1));
      follow(from);
      return Future.succeededFuture();
    }
    LOG.info("Receiving a snapshot from the master {}.", master);
    state = State.SYNC;
    Download started = downloads.apply(from);
    download = started;
    return from.nextLine()
        .compose(started::start)
        .compose(
            whole -> {
              loading = true;
              return owner.install(started.path(), full.group(1), Long.parseLong(full.group(2)));
            })
        .andThen(
            installed -> {
              snapshotRefused = loading && installed.failed();
              loading = false;
              started.discard();
            })
        .onSuccess(installed -> follow(from));
  }

  private void follow(MasterSocket from) {
    if (!closed) {
      state = State.CONNECTED;
      heardAt = now();
      applying =
          sessions.create(
              from, master.host() + ":" + master.port(), owner.streamDatabase(), this::fail);
      // A master without a disk starts its stream only on this.
      acknowledge(0);
      applying.start();
    }
  }

  private static <T> Future<T> refused(String command, String answer) {
    return Future.failedFuture("it answered " + command + " with " + Bytes.of(answer).quoted());
  }

  State state() {
    return state;
  }

  @Nullable Download download() {
    return state == State.SYNC ? download : null;
  }

  /** Null until the stream has begun. */
  @Nullable MasterSession applying() {
    return applying;
  }

  /** Whether the master sent a snapshot or a command that could not be applied here. */
  boolean wasRefused() {
    return snapshotRefused || (applying != null && applying.hasFailed());
  }

  long silentSeconds() {
    return (now() - heardAt) / 1000;
  }

  /** Tells the master how far the data has come, and how far it is durable. */
  void acknowledge(long durable) {
    if (socket != null && applying != null) {
      applying.record();
      socket.send(
          "REPLCONF", "ACK", Long.toString(stream.offset()), "FACK", Long.toString(durable));
    }
  }

  /** Once a second. */
  void check() {
    if (loading && socket != null) {
      connection.keepAlive();
    } else if (silentSeconds() > config.get(ReplicationSettings.REPL_TIMEOUT)) {
      fail("it has been silent for longer than repl-timeout");
    }
  }

  /** Whatever has been received and has not run is dropped. */
  void close() {
    if (closed) {
      return;
    }
    closed = true;
    connection.close();
    if (download != null && !loading) {
      download.discard();
    }
    if (applying != null) {
      applying.close();
    }
  }

  private void fail(String why) {
    if (!closed) {
      close();
      owner.broken(this, why);
    }
  }

  private long now() {
    return time.millis();
  }
}
