package dev.vesper.cli;

import dev.vesper.config.StartupException;
import dev.vesper.config.Text;
import dev.vesper.config.source.PipedConfig;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.slf4j.LoggerFactory;

/**
 * {@code daemonize yes}. A JVM cannot fork, so it runs {@code bin/vesper} again, and passes on what
 * that writes to standard error until the server has started or failed.
 */
final class Daemon {
  /** Set for the second process. */
  private static final String VARIABLE = "VESPER_JAVA_DAEMON";

  private static final int STARTED = 0;

  private Daemon() {}

  /** Starts the daemon and exits, unless this process is to serve. */
  static void detach(PipedConfig commandLine) throws IOException {
    if (System.getenv(VARIABLE) != null) {
      return;
    }
    String launcher = System.getProperty("vesper.launcher");
    if (launcher == null) {
      LoggerFactory.getLogger(Daemon.class)
          .warn("Staying in the foreground: daemonize needs bin/vesper.");
      return;
    }
    ProcessBuilder builder = new ProcessBuilder(launcher, PipedConfig.STANDARD_INPUT);
    builder.command().addAll(commandLine.arguments());
    if (!builder.command().stream().allMatch(Text::isUtf8)) {
      throw new StartupException(
          "With daemonize, a value that is not UTF-8 must be in the config file.");
    }
    builder.environment().put(VARIABLE, "1");
    Process daemon = builder.redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
    try (OutputStream input = daemon.getOutputStream()) {
      input.write(commandLine.content().toArray());
    }
    InputStream errors = daemon.getErrorStream();
    int next = errors.read();
    for (; next > STARTED; next = errors.read()) {
      System.err.write(next);
    }
    System.err.flush();
    System.exit(next == STARTED ? 0 : 1);
  }

  /** In the daemon: lets the first process exit. */
  static void started() {
    if (System.getenv(VARIABLE) != null) {
      System.err.write(STARTED);
      System.err.close();
    }
  }
}
