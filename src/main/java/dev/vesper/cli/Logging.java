package dev.vesper.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.GeneralSettings.LogLevel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The process's log. Logback is set up in code, because a logback.xml in the jar would also
 * configure every application that embeds the server.
 */
final class Logging extends AppenderBase<ILoggingEvent> {
  private static final long DAY_MILLIS = 86_400_000;

  private final Logger libraries;
  private final Logger vesper;
  private final List<Logger> cluster;
  private final List<Logger> stray;
  private volatile @Nullable Path file;

  private Logging(LoggerContext logback) {
    libraries = logback.getLogger(Logger.ROOT_LOGGER_NAME);
    vesper = logback.getLogger("dev.vesper");
    // These report each attempt to reach a node that is down, which Vesper logs once.
    cluster =
        Stream.of("com.hazelcast", "org.apache.ratis", "io.vertx.core.eventbus.impl.clustered")
            .map(logback::getLogger)
            .toList();
    // These take a node's death, or a packet that comes before this one has started, for an error.
    stray =
        Stream.of(
                "io.vertx.core.net.impl.ConnectionBase",
                "io.vertx.core.eventbus.impl.clustered.ClusteredMessage")
            .map(logback::getLogger)
            .toList();
  }

  /** Sends all logging, Vert.x's and Netty's too, to standard output. */
  static Logging install() {
    PlainLogback.choose();
    LoggerContext logback = (LoggerContext) LoggerFactory.getILoggerFactory();
    logback.reset();
    Logging logging = new Logging(logback);
    logging.setContext(logback);
    logging.start();
    logging.libraries.addAppender(logging);
    logging.setLevel(LogLevel.NOTICE);
    return logging;
  }

  void setLevel(LogLevel level) {
    vesper.setLevel(
        switch (level) {
          case DEBUG -> Level.TRACE;
          case VERBOSE -> Level.DEBUG;
          case NOTICE -> Level.INFO;
          case WARNING -> Level.WARN;
          case NOTHING -> Level.OFF;
        });
    libraries.setLevel(level == LogLevel.NOTHING ? Level.OFF : Level.WARN);
    Level quiet = level == LogLevel.NOTHING ? Level.OFF : Level.ERROR;
    cluster.forEach(each -> each.setLevel(vesper.isDebugEnabled() ? Level.INFO : quiet));
    stray.forEach(each -> each.setLevel(vesper.isDebugEnabled() ? Level.INFO : Level.OFF));
  }

  void writeTo(Path path) {
    try {
      Files.writeString(path, "", CREATE, APPEND);
    } catch (IOException e) {
      throw StartupException.ofFile("Cannot open the logfile " + path, e);
    }
    file = path;
  }

  boolean hasFile() {
    return file != null;
  }

  /** The text with control characters escaped, so that it can neither forge nor hide a line. */
  static String oneLine(String text) {
    StringBuilder line = new StringBuilder();
    text.chars()
        .forEach(
            c -> {
              if (Character.isISOControl(c) || c == 0x2028 || c == 0x2029) {
                line.append(String.format(c < 0x100 ? "\\x%02x" : "\\u%04x", c));
              } else {
                line.append((char) c);
              }
            });
    return line.toString();
  }

  @Override
  protected void append(ILoggingEvent event) {
    byte[] entry = format(event).getBytes(UTF_8);
    Path path = file;
    if (path == null) {
      System.out.writeBytes(entry);
      return;
    }
    try {
      Files.write(path, entry, CREATE, APPEND); // opened each time, so that logrotate may move it
    } catch (IOException e) {
      System.err.writeBytes(entry);
    }
  }

  /** ISO 8601, by hand: setting up a formatter would show in the time to start. */
  static String time(long unixMillis) {
    long millis = unixMillis % DAY_MILLIS;
    return LocalDate.ofEpochDay(unixMillis / DAY_MILLIS)
        + digits('T', millis / 3_600_000, 100)
        + digits(':', millis / 60_000 % 60, 100)
        + digits(':', millis / 1000 % 60, 100)
        + digits('.', millis % 1000, 1000)
        + 'Z';
  }

  private static String digits(char separator, long number, int bound) {
    return separator + Long.toString(bound + number).substring(1);
  }

  private static String format(ILoggingEvent event) {
    StringBuilder entry = new StringBuilder(time(event.getTimeStamp()));
    entry.append(' ').append(event.getLevel()).append(' ');
    entry.append(oneLine(String.valueOf(event.getFormattedMessage()))).append('\n');
    if (event.getThrowableProxy() != null) {
      ThrowableProxyUtil.asString(event.getThrowableProxy())
          .lines()
          .forEach(line -> entry.append("    ").append(oneLine(line.strip())).append('\n'));
    }
    return entry.toString();
  }
}
