package dev.vesper.config.settings;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.util.List;
import java.util.stream.Collectors;

/** What the server keeps track of, for operators and for clients' caches. */
public final class MonitoringSettings {
  private static final Syntax<List<Double>> PERCENTILES =
      new Syntax<>(
          "percentages",
          Syntax.Shape.WORDS,
          text -> Syntax.words(text).stream().map(MonitoringSettings::percentile).toList(),
          all ->
              all.stream()
                  .map(each -> Doubles.format(each).toString())
                  .collect(Collectors.joining(" ")));

  public static final Setting<Long> SLOWLOG_LOG_SLOWER_THAN =
      new Setting<>(
          "slowlog-log-slower-than commandlog-execution-slower-than",
          Syntax.number(-1, Long.MAX_VALUE),
          "10000",
          "The microseconds that put a command in the slow log. -1 puts none.");
  public static final Setting<Long> SLOWLOG_MAX_LEN =
      new Setting<>(
          "slowlog-max-len commandlog-slow-execution-max-len",
          Syntax.COUNT,
          "128",
          "How many commands the slow log keeps.");
  public static final Setting<Integer> SLOWLOG_ENTRY_MAX_ARGC =
      new Setting<>(
          "slowlog-entry-max-argc",
          Syntax.integer(2, 1024),
          "32",
          "How many words of a command the logs keep.");
  public static final Setting<Long> SLOWLOG_ENTRY_MAX_STRING_LEN =
      new Setting<>(
          "slowlog-entry-max-string-len",
          Syntax.memory(1, 1 << 16),
          "128",
          "How many bytes of each word they keep.");
  public static final Setting<Long> COMMANDLOG_REQUEST_LARGER_THAN =
      new Setting<>(
          "commandlog-request-larger-than",
          Syntax.number(-1, Long.MAX_VALUE),
          "1048576",
          "The bytes that put a request in `COMMANDLOG`. -1 puts none.");
  public static final Setting<Long> COMMANDLOG_LARGE_REQUEST_MAX_LEN =
      new Setting<>(
          "commandlog-large-request-max-len",
          Syntax.COUNT,
          "128",
          "How many such commands it keeps.");
  public static final Setting<Long> COMMANDLOG_REPLY_LARGER_THAN =
      new Setting<>(
          "commandlog-reply-larger-than",
          Syntax.number(-1, Long.MAX_VALUE),
          "1048576",
          "The bytes of a reply that put its command there. -1 puts none.");
  public static final Setting<Long> COMMANDLOG_LARGE_REPLY_MAX_LEN =
      new Setting<>(
          "commandlog-large-reply-max-len",
          Syntax.COUNT,
          "128",
          "How many such commands it keeps.");
  public static final Setting<String> CLUSTER_SLOT_STATS_ENABLED =
      new Setting<>(
          "cluster-slot-stats-enabled",
          Syntax.PHRASE.require(
              text -> text.matches("yes|no|(cpu|net|mem)( (cpu|net|mem))*"),
              "argument(s) must be one of the following: yes, no, cpu, net, mem"),
          "no",
          "Whether `CLUSTER SLOT-STATS` has more than counts of keys: `yes`, or any of `cpu`, `net` and `mem`.");
  public static final Setting<Long> LATENCY_MONITOR_THRESHOLD =
      new Setting<>(
          "latency-monitor-threshold",
          Syntax.COUNT,
          "0",
          "The milliseconds that make a spike for `LATENCY`. 0 records none.");
  public static final Setting<Boolean> LATENCY_TRACKING =
      new Setting<>(
          "latency-tracking", Syntax.BOOL, "yes", "Keeps a histogram of each command's time.");
  public static final Setting<List<Double>> LATENCY_TRACKING_INFO_PERCENTILES =
      new Setting<>(
          "latency-tracking-info-percentiles",
          PERCENTILES,
          "50 99 99.9",
          "The percentiles in `INFO latencystats`.");
  public static final Setting<Long> TRACKING_TABLE_MAX_KEYS =
      new Setting<>(
          "tracking-table-max-keys",
          Syntax.COUNT,
          "1000000",
          "How many keys are remembered for clients' caches. 0 is no limit.");

  static final List<Setting<?>> ALL =
      List.of(
          SLOWLOG_LOG_SLOWER_THAN,
          SLOWLOG_MAX_LEN,
          SLOWLOG_ENTRY_MAX_ARGC,
          SLOWLOG_ENTRY_MAX_STRING_LEN,
          COMMANDLOG_REQUEST_LARGER_THAN,
          COMMANDLOG_LARGE_REQUEST_MAX_LEN,
          COMMANDLOG_REPLY_LARGER_THAN,
          COMMANDLOG_LARGE_REPLY_MAX_LEN,
          CLUSTER_SLOT_STATS_ENABLED,
          LATENCY_MONITOR_THRESHOLD,
          LATENCY_TRACKING,
          LATENCY_TRACKING_INFO_PERCENTILES,
          TRACKING_TABLE_MAX_KEYS);

  private MonitoringSettings() {}

  private static double percentile(String text) {
    double value = Doubles.parse(Bytes.ofUtf8(text));
    if (Double.isNaN(value)) {
      throw new ConfigException("Invalid latency-tracking-info-percentiles parameters");
    }
    if (value < 0 || value > 100) {
      throw new ConfigException(
          "latency-tracking-info-percentiles parameters should sit between [0.0,100.0]");
    }
    return value;
  }
}
