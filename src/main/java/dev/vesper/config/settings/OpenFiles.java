package dev.vesper.config.settings;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.StartupException;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shares the process's limit of open files between a server's clients and its own needs. */
public final class OpenFiles {
  private static final Logger LOG = LoggerFactory.getLogger(OpenFiles.class);
  private static final Pattern SOFT_LIMIT = Pattern.compile("Max open files +(\\d{1,18}) ");

  /** For data files, locks, ports and outgoing links, as in Redis. */
  private static final int FOR_THE_SERVER = 32;

  /** Netty takes up to so many connections from a port before it can be told to stop. */
  private static final int ACCEPTED_AT_ONCE = 16;

  /** A client past {@code maxclients} needs a socket to be told so. */
  private static final int BEING_TURNED_AWAY = 16;

  private final Config config;
  private final LongSupplier limit;
  private final long openAtStart;
  private volatile long sockets;

  OpenFiles(Config config, LongSupplier limit, long openAtStart) {
    this.config = config;
    this.limit = limit;
    this.openAtStart = openAtStart;
  }

  /**
   * Blocks. Lowers {@code maxclients} to what fits, and has CONFIG SET refuse more from now on.
   *
   * @throws StartupException if no client fits
   */
  public static OpenFiles enforce(Config config) {
    return new OpenFiles(config, OpenFiles::readLimit, countOpen()).enforce();
  }

  OpenFiles enforce() {
    int wanted = config.get(NetworkSettings.MAXCLIENTS);
    long files = limit.getAsLong();
    long most = mostClients(files);
    if (most < 1) {
      throw new StartupException(
          "The limit of " + files + " open files leaves none for clients. Raise 'ulimit -n'.");
    } else if (most < wanted) {
      config.derive(NetworkSettings.MAXCLIENTS, (int) most);
      LOG.warn(
          "maxclients has been reduced from {} to {}, as the process may open only {} files. For more clients, raise 'ulimit -n'.",
          wanted,
          most,
          files);
    }
    sockets = most + BEING_TURNED_AWAY;
    config.onChange(NetworkSettings.MAXCLIENTS, this::review);
    return this;
  }

  /** How many accepted sockets may be open, be they clients or not. Any thread may ask. */
  public long sockets() {
    return sockets;
  }

  /** The limit is read again, since it can be raised from outside. */
  private void review() {
    long most = mostClients(limit.getAsLong());
    if (config.get(NetworkSettings.MAXCLIENTS) > most) {
      throw new ConfigException(
          "The operating system is not able to handle the specified number of clients, try with "
              + most);
    }
    sockets = most + BEING_TURNED_AWAY;
  }

  private long mostClients(long files) {
    long forOtherNodes = config.get(ClusterSettings.ENABLED) ? files / 8 : 0;
    return files
        - openAtStart
        - forOtherNodes
        - (FOR_THE_SERVER + ACCEPTED_AT_ONCE + BEING_TURNED_AWAY);
  }

  /** The JVM has already raised the soft limit as far as it can. */
  static long readLimit() {
    try {
      Matcher found = SOFT_LIMIT.matcher(Files.readString(Path.of("/proc/self/limits")));
      return found.find() ? Long.parseLong(found.group(1)) : Long.MAX_VALUE;
    } catch (IOException notLinux) {
      return askJmx(UnixOperatingSystemMXBean::getMaxFileDescriptorCount, Long.MAX_VALUE);
    }
  }

  private static long countOpen() {
    String[] open = new File("/proc/self/fd").list();
    return open == null
        ? askJmx(UnixOperatingSystemMXBean::getOpenFileDescriptorCount, 0)
        : open.length;
  }

  /** The last resort, as loading JMX slows the start. */
  static long askJmx(ToLongFunction<UnixOperatingSystemMXBean> question, long otherwise) {
    long answer =
        ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
            ? question.applyAsLong(unix)
            : -1;
    return answer < 0 ? otherwise : answer;
  }
}
