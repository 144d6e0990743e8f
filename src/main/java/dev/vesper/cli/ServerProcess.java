package dev.vesper.cli;

import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.TlsSettings;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Budget;
import dev.vesper.memory.OffHeap;
import dev.vesper.server.OwnVertx;
import dev.vesper.server.ServerVerticle;
import dev.vesper.tls.DhParameters;
import io.vertx.core.Future;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Security;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A JVM that exists to run one server: it has the server's log and pidfile, and ends with it. */
final class ServerProcess {
  private static final Duration RETRY = Duration.ofSeconds(3);
  private static final int MOST_CLOSING_SECONDS = 5;

  /** How long a name's address is remembered. A master or a seed may move at any time. */
  private static final String DNS_SECONDS = "1";

  /** Libraries' work that a server has no use for, and that slows its start or its commands. */
  private static final Map<String, String> PROPERTIES =
      Map.of(
          "vertx.disableDnsResolver", "true",
          "vertx.disableContextTimings", "true",
          "vertx.disableMetrics", "true",
          "vertx.logger-delegate-factory-class-name",
              "io.vertx.core.logging.SLF4JLogDelegateFactory",
          "io.netty.jfr.enabled", "false",
          "io.netty.leakDetection.level", "disabled",
          "io.netty.machineId", "02:00:00:00:00:00",
          "io.netty.processId", "1",
          "hazelcast.logging.type", "slf4j");

  private static final String FAILED_LOOKUPS = "networkaddress.cache.negative.ttl";

  private final Logging logging = Logging.install();
  private final Logger log = LoggerFactory.getLogger(ServerProcess.class);
  private final CompletableFuture<ServerVerticle> server = new CompletableFuture<>();
  private final AtomicBoolean ending = new AtomicBoolean();
  private volatile @Nullable Path pidfile;
  private volatile @Nullable Systemd systemd;

  ServerProcess() {
    PROPERTIES.forEach(System.getProperties()::putIfAbsent);
    System.getProperties().putIfAbsent("sun.net.inetaddr.ttl", DNS_SECONDS);
    // The JDK's own java.security sets this one, which hides the system property.
    if ("10".equals(Security.getProperty(FAILED_LOOKUPS))) {
      Security.setProperty(
          FAILED_LOOKUPS, System.getProperty("sun.net.inetaddr.negative.ttl", DNS_SECONDS));
    }
    Budget.JVM.assumeNoHost();
  }

  static VertxOptions tune(VertxOptions options, int ioThreads) {
    return OwnVertx.tune(options, ioThreads).setPreferNativeTransport(true);
  }

  /** Applies the settings that concern the process, and returns them. */
  Config configure(Config config) {
    Path dir = config.get(PersistenceSettings.DIR);
    String logName = config.get(GeneralSettings.LOGFILE);
    if (!logName.isEmpty()) {
      logging.writeTo(dir.resolve(logName));
    }
    Runnable applyLevel = () -> logging.setLevel(config.get(GeneralSettings.LOGLEVEL));
    applyLevel.run();
    config.onChange(GeneralSettings.LOGLEVEL, applyLevel);

    String pidName = config.get(GeneralSettings.PIDFILE);
    pidfile = pidName.isEmpty() ? null : dir.resolve(pidName);
    superviseAs(config.get(GeneralSettings.SUPERVISED));
    if (!config.get(TlsSettings.DH_PARAMS_FILE).isEmpty() && config.get(TlsSettings.PORT) != 0) {
      DhParameters.applyToJvm(config);
    }
    return config;
  }

  private void superviseAs(String mode) {
    String socket = System.getenv("NOTIFY_SOCKET");
    if (socket != null && (mode.equals("systemd") || mode.equals("auto"))) {
      systemd = new Systemd(socket);
    } else if (mode.equals("systemd")) {
      log.warn("Not supervised by systemd: NOTIFY_SOCKET is not set. Give the unit Type=notify.");
    } else if (mode.equals("upstart")) {
      log.warn("Not supervised: Vesper does not signal upstart.");
    }
  }

  boolean isSupervised() {
    return systemd != null;
  }

  private void announceStop() {
    Systemd supervisor = systemd;
    if (supervisor != null) {
      supervisor.stopping();
    }
  }

  /** The JVM would stop on it. By reflection, since javac warns of any use of these classes. */
  private void ignoreHangUp() {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance("HUP"),
              handler.getField("SIG_IGN").get(null));
    } catch (ReflectiveOperationException e) {
      log.debug("SIGHUP keeps its meaning", e);
    }
  }

  /** The ports are open. */
  void started(ServerVerticle running) {
    HeapTrimmer trimmer = new HeapTrimmer(new HeapShrink()::start);
    running
        .storage()
        .with(
            core -> {
              Keyspace keyspace = core.engine().keyspace();
              core.engine().housekeeping().add(() -> tick(trimmer, keyspace));
              return Future.succeededFuture();
            });
    server.complete(running);
  }

  private static void tick(HeapTrimmer trimmer, Keyspace keyspace) {
    long offHeap = OffHeap.JVM.used();
    trimmer.tick(Math.max(0, keyspace.memoryUsage() + keyspace.spareMemory() - offHeap), offHeap);
  }

  /** Netty gives up a thread on an error in its own code, and nothing would ever answer again. */
  private static void awaitStop(ServerVerticle running) {
    for (int ended = 0; !running.stopped().isComplete(); ) {
      try {
        running.stopped().await(1, TimeUnit.SECONDS);
      } catch (TimeoutException stillRunning) {
        Future<Void> end = running.storage().ended();
        if (end.failed() && ++ended > MOST_CLOSING_SECONDS) {
          end.await();
        }
        if (running.hasLostAThread()) {
          throw new StartupException("The server stops without saving, as an event loop has died.");
        }
      }
    }
    running.stopped().await();
  }

  /**
   * Waits for SHUTDOWN or a failed load, and exits. Only now is the pidfile written: had the port
   * been busy, it would be another server's.
   */
  void exitWhenStopped() {
    writePidfile();
    if (System.getProperty("vesper.launcher") == null) {
      ignoreHangUp(); // or the script has seen to it
    }
    Daemon.started();
    try {
      Systemd supervisor = systemd;
      if (supervisor != null) {
        supervisor.follow(server.join());
      }
      awaitStop(server.join());
    } catch (Throwable e) { // Vert.x rethrows any cause as it is.
      fail(e);
      return;
    }
    exit(0);
  }

  /** Says why in one line, and exits. */
  void fail(Throwable cause) {
    report(cause instanceof StartupException ? "" : "Cannot run: ", cause);
    server.completeExceptionally(cause);
    exit(1);
  }

  /**
   * In a shutdown hook: stops the server as a signal asks. It then halts, which is the only way for
   * a hook to replace the signal's exit status.
   */
  void terminate() {
    if (!ending.compareAndSet(false, true)) {
      return; // not a signal, but our own exit
    }
    announceStop();
    int status = 1;
    try {
      stopWhenSaved(server.join());
      status = 0;
    } catch (Throwable e) {
      if (!server.isCompletedExceptionally()) {
        report("", e);
      }
    }
    removePidfile();
    Runtime.getRuntime().halt(status);
  }

  /** As Redis does, a server that cannot save goes on serving rather than lose its data. */
  private void stopWhenSaved(ServerVerticle running) {
    while (!running.shutdown().map(true).otherwise(false).await()
        && !running.stopped().isComplete()) {
      log.warn("Trying again in {} seconds.", RETRY.toSeconds());
      try {
        running.stopped().await(RETRY.toSeconds(), TimeUnit.SECONDS);
      } catch (TimeoutException stillRunning) {
        // A hook hears no second signal, so it has to try by itself.
      }
    }
    running.stopped().await();
  }

  private void exit(int status) {
    if (ending.compareAndSet(false, true)) {
      announceStop();
      removePidfile();
      System.exit(status);
    }
  }

  private void report(String prefix, Throwable cause) {
    String message = prefix + Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    System.err.println("vesper: " + Logging.oneLine(message));
    if (logging.hasFile()) {
      log.error("{}", message);
    }
    log.debug("The failure in full", cause);
  }

  private void writePidfile() {
    Path file = pidfile;
    try {
      if (file != null) {
        Files.writeString(file, ProcessHandle.current().pid() + "\n");
      }
    } catch (IOException e) {
      pidfile = null;
      log.warn("{}", StartupException.ofFile("Cannot write the pidfile " + file, e).getMessage());
    }
  }

  private void removePidfile() {
    Path file = pidfile;
    try {
      if (file != null && !server.isCompletedExceptionally() && Files.isRegularFile(file)) {
        Files.delete(file);
      }
    } catch (IOException e) {
      log.warn("{}", StartupException.ofFile("Cannot remove the pidfile " + file, e).getMessage());
    }
  }
}
