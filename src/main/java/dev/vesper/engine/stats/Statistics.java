package dev.vesper.engine.stats;

import dev.vesper.command.Command;
import dev.vesper.resp.wire.ErrorReply;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The server's counters, which CONFIG RESETSTAT sets back. */
public final class Statistics {
  /** What is counted. In lower case, each name is a field of {@code INFO stats}. */
  public enum Counter {
    TOTAL_CONNECTIONS_RECEIVED,
    REJECTED_CONNECTIONS,
    TOTAL_NET_INPUT_BYTES,
    TOTAL_NET_OUTPUT_BYTES,
    EVICTED_SCRIPTS,
    TOTAL_ERROR_REPLIES,
    EVICTED_CLIENTS,
    ACL_ACCESS_DENIED_AUTH,
    ACL_ACCESS_DENIED_CMD,
    ACL_ACCESS_DENIED_KEY,
    ACL_ACCESS_DENIED_CHANNEL,
    SYNC_FULL,
    SYNC_PARTIAL_OK,
    SYNC_PARTIAL_ERR,
    CLIENT_QUERY_BUFFER_LIMIT_DISCONNECTIONS,
    CLIENT_OUTPUT_BUFFER_LIMIT_DISCONNECTIONS
  }

  /** Scripts can invent error codes, so only so many are told apart. */
  private static final int MOST_ERROR_CODES = 128;

  private static final long SAMPLE_MILLIS = 1000;

  private final Map<Counter, long[]> counters = new EnumMap<>(Counter.class);
  private final Map<String, Long> errors = new TreeMap<>();

  private @Nullable CommandStatistics[] byCommand = {};
  private long commands;

  private long sampledAt;
  private long sampledCommands;
  private long commandsPerSecond;
  private long sampledInput;
  private long sampledOutput;
  private double inputKilobytesPerSecond;
  private double outputKilobytesPerSecond;

  public void count(Counter counter, long amount) {
    cell(counter)[0] += amount;
  }

  public long get(Counter counter) {
    return cell(counter)[0];
  }

  private long[] cell(Counter counter) {
    return counters.computeIfAbsent(counter, c -> new long[1]);
  }

  public CommandStatistics of(Command command) {
    if (command.id() >= byCommand.length) {
      byCommand = Arrays.copyOf(byCommand, 2 * command.id() + 1);
    }
    CommandStatistics own = byCommand[command.id()];
    if (own == null) {
      own = new CommandStatistics();
      byCommand[command.id()] = own;
    }
    return own;
  }

  /** A command that blocks counts once, when its wait is over. */
  public void countCall(Command command) {
    of(command).calls++;
    commands++;
  }

  /** The command was refused before it ran. */
  public void countRejection(Command command, ErrorReply error) {
    of(command).rejected++;
    countError(error);
  }

  /** The command ran and ended with an error. */
  public void countFailure(Command command, ErrorReply error) {
    of(command).countFailure();
    countError(error);
  }

  public void countError(ErrorReply error) {
    count(Counter.TOTAL_ERROR_REPLIES, 1);
    String code = error.code().word();
    if (errors.size() < MOST_ERROR_CODES || errors.containsKey(code)) {
      errors.merge(code, 1L, Long::sum);
    }
  }

  public Map<String, Long> errors() {
    return Collections.unmodifiableMap(errors);
  }

  public long commands() {
    return commands;
  }

  public long commandsPerSecond() {
    return commandsPerSecond;
  }

  public double inputKilobytesPerSecond() {
    return inputKilobytesPerSecond;
  }

  public double outputKilobytesPerSecond() {
    return outputKilobytesPerSecond;
  }

  public void sample(long now) {
    if (Math.abs(now - sampledAt) >= SAMPLE_MILLIS) {
      commandsPerSecond = (commands - sampledCommands) * 1000 / Math.abs(now - sampledAt);
      double scale = 1000.0 / 1024 / Math.abs(now - sampledAt);
      inputKilobytesPerSecond = (get(Counter.TOTAL_NET_INPUT_BYTES) - sampledInput) * scale;
      outputKilobytesPerSecond = (get(Counter.TOTAL_NET_OUTPUT_BYTES) - sampledOutput) * scale;
      sampledInput = get(Counter.TOTAL_NET_INPUT_BYTES);
      sampledOutput = get(Counter.TOTAL_NET_OUTPUT_BYTES);
      sampledAt = now;
      sampledCommands = commands;
    }
  }

  public void reset() {
    counters.clear();
    Arrays.fill(byCommand, null);
    errors.clear();
    commands = 0;
    sampledCommands = 0;
    commandsPerSecond = 0;
    sampledInput = 0;
    sampledOutput = 0;
    inputKilobytesPerSecond = 0;
    outputKilobytesPerSecond = 0;
  }
}
