package dev.vesper;

import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.embedded.Controlled;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A Redis-compatible server inside this JVM.
 *
 * <pre>{@code
 * try (Vesper server = Vesper.builder().start()) {
 *   connect(server.uri());
 * }
 * }</pre>
 *
 * <p>By default it listens on a free loopback port, and reads and writes no file. It takes no
 * settings from the environment, installs no shutdown hook, sets no system property, never exits
 * the JVM, and logs through SLF4J. Any thread may use it.
 */
public sealed interface Vesper extends AutoCloseable permits EmbeddedServer {
  /**
   * Begins to describe a server.
   *
   * @return a builder with the defaults
   */
  static Builder builder() {
    return new Builder();
  }

  /**
   * The host that clients connect to.
   *
   * @return such as {@code 127.0.0.1}; empty with only a Unix socket
   */
  default String host() {
    return port() == 0 ? "" : uri().replaceFirst(".*://\\[?(.*?)]?:\\d+", "$1");
  }

  /**
   * The port that clients connect to.
   *
   * @return the TCP port; the TLS port if there is no other; or 0 with only a Unix socket
   */
  int port();

  /**
   * The address that clients connect to, without credentials.
   *
   * @return such as {@code redis://127.0.0.1:40123}
   */
  String uri();

  /**
   * The commands that clients have sent, oldest first, whether they ran or were refused. What
   * scripts call is not among them. Only about the last 8 MB are kept.
   *
   * @return each command's words as UTF-8, cut at 64 KB, and with passwords hidden
   * @throws IllegalStateException if the server has stopped, or does not {@linkplain
   *     Builder#recordCommands record}
   */
  default List<List<String>> receivedCommands() {
    return ((Controlled) this).controls().receivedCommands();
  }

  /**
   * Empties {@link #receivedCommands}.
   *
   * @throws IllegalStateException as that does
   */
  default void clearReceivedCommands() {
    ((Controlled) this).controls().clearReceivedCommands();
  }

  /**
   * Stops the server, after a last save if its settings ask for one, and frees its ports, threads
   * and memory. It may be called again, and after a client's SHUTDOWN.
   *
   * @throws IllegalStateException if the data could not be saved, or on a Vert.x event loop
   */
  @Override
  void close();

  /**
   * As {@link #close}, without blocking.
   *
   * @return completes when the server has stopped
   */
  Future<Void> closeAsync();

  /** Describes a server. It can start any number of them, and is for one thread at a time. */
  final class Builder {
    private final List<Map.Entry<String, String>> settings = new ArrayList<>();
    private @Nullable Path configFile;
    private @Nullable Vertx vertx;
    private @Nullable InstantSource clock;
    private boolean singleNode;
    private boolean recordsCommands;

    private Builder() {}

    /**
     * Sets the TCP port.
     *
     * @param port 0, the default, for any that is free
     * @return this builder
     */
    public Builder port(int port) {
      return set("port", Integer.toString(port));
    }

    /**
     * Gives a setting, as a line of redis.conf would. It overrides the config file, and is checked
     * at the start.
     *
     * @param name its name in Redis, such as {@code maxmemory}
     * @param value its value, unquoted, such as {@code 100mb}
     * @return this builder
     */
    public Builder set(String name, String value) {
      settings.add(Map.entry(name, value));
      return this;
    }

    /**
     * Takes settings from a file.
     *
     * @param file in the syntax of redis.conf, or JSON
     * @return this builder
     */
    public Builder configFile(Path file) {
      configFile = file.toAbsolutePath();
      return this;
    }

    /**
     * Starts with the data of an RDB file, unless the server has a {@code dir} with data of its
     * own.
     *
     * @param file which is only read, so that servers may share it
     * @return this builder
     */
    public Builder rdb(Path file) {
      return set(PersistenceSettings.INITIAL_RDB.name(), file.toAbsolutePath().toString());
    }

    /**
     * Runs the server in the application's Vert.x, in place of one of its own.
     *
     * @param vertx which stays open when the server closes, and stops the server if it closes first
     * @return this builder
     */
    public Builder vertx(Vertx vertx) {
      this.vertx = Objects.requireNonNull(vertx);
      return this;
    }

    /**
     * Sets the time for expiry, stream ids, TIME and the timeouts of blocking commands.
     *
     * @param clock such as a {@link ManualClock}
     * @return this builder
     */
    public Builder clock(InstantSource clock) {
      this.clock = Objects.requireNonNull(clock);
      return this;
    }

    /**
     * Makes the server a cluster of one node that has all slots, for testing cluster clients. It
     * needs no Hazelcast, and no other node can join it.
     *
     * @return this builder
     */
    public Builder singleNodeCluster() {
      singleNode = true;
      return this;
    }

    /**
     * Keeps what clients send, for {@link Vesper#receivedCommands}. The JUnit extension and the
     * Spring annotation do so by themselves.
     *
     * @return this builder
     */
    public Builder recordCommands() {
      recordsCommands = true;
      return this;
    }

    /**
     * Starts a server.
     *
     * @return the server, with its port open and its data loaded
     * @throws IllegalStateException with the cause, such as a wrong setting, a port in use or a
     *     damaged file, having left nothing running; or on a Vert.x event loop
     */
    public Vesper start() {
      return SideThread.await("start", starter());
    }

    /**
     * As {@link #start}, without blocking.
     *
     * @return completes with the server, on the caller's Vert.x context if it has one
     */
    public Future<Vesper> startAsync() {
      return SideThread.run("start", starter());
    }

    private Supplier<Vesper> starter() {
      EmbeddedServer.Plan plan =
          new EmbeddedServer.Plan(
              configFile, List.copyOf(settings), vertx, clock, singleNode, recordsCommands);
      return () -> EmbeddedServer.start(plan);
    }
  }
}
