package dev.vesper.admin.monitoring;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Info;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.Config;
import dev.vesper.config.settings.MonitoringSettings;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.stats.LatencyHistogram;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.resp.wire.RespWriter;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** LATENCY: the spikes of each kind of event, and the spread of each command's time. */
final class LatencyMonitor {
  private static final int MOST_SPIKES = 160;
  private static final int BAR_WIDTH = 50;

  private record Spike(long second, long millis) {}

  private static final class History {
    final Deque<Spike> spikes = new ArrayDeque<>();
    long worst;
  }

  private final Config config;
  private final ServerClock time;
  private final CommandTable commands;
  private final Statistics statistics;
  private final Map<String, History> events = new TreeMap<>();

  LatencyMonitor(Config config, ServerClock time, CommandTable commands, Statistics statistics) {
    this.config = config;
    this.time = time;
    this.commands = commands;
    this.statistics = statistics;
  }

  void register(CommandTable.Family family) {
    family.container("latency", "Shows when and how long the server was held up.");
    add(family, "latest", 2)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_NODES, Tip.AGG_SPECIAL)
        .runs(this::latest, "Returns the latest and the worst spike of each event.");
    add(family, "history event", 3)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_NODES, Tip.AGG_SPECIAL)
        .runs(this::history, "Returns the spikes of an event.");
    add(family, "graph event", 3)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_NODES, Tip.AGG_SPECIAL)
        .runs(this::graph, "Draws the spikes of an event.");
    add(family, "doctor", 2)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_NODES, Tip.AGG_SPECIAL)
        .runs(this::doctor, "Describes the spikes in words.");
    add(family, "reset [event [event ...]]", -2)
        .tips(Tip.TO_ALL_NODES, Tip.AGG_SUM)
        .runs(this::reset, "Forgets spikes.");
    add(family, "histogram [command [command ...]]", -2)
        .tips(Tip.NONDETERMINISTIC, Tip.TO_ALL_NODES, Tip.AGG_SPECIAL)
        .runs(this::histogram, "Returns how the times of commands are spread.");
  }

  private static Command.Builder add(CommandTable.Family family, String rest, int arity) {
    return family.add("latency|" + rest, arity, ADMIN, NOSCRIPT, LOADING, STALE);
  }

  long thresholdNanos() {
    long millis = config.get(MonitoringSettings.LATENCY_MONITOR_THRESHOLD);
    return millis == 0 ? Long.MAX_VALUE : TimeUnit.MILLISECONDS.toNanos(millis);
  }

  /** Keeps the worst spike of each second. */
  void record(String event, long nanos) {
    if (nanos < thresholdNanos()) {
      return;
    }
    History history = events.computeIfAbsent(event, name -> new History());
    long second = time.millis() / 1000;
    long millis = TimeUnit.NANOSECONDS.toMillis(nanos);
    if (!history.spikes.isEmpty() && history.spikes.getLast().second() == second) {
      millis = Math.max(millis, history.spikes.removeLast().millis());
    } else if (history.spikes.size() == MOST_SPIKES) {
      history.spikes.removeFirst();
    }
    history.spikes.add(new Spike(second, millis));
    history.worst = Math.max(history.worst, millis);
  }

  private void latest(Call call) {
    RespWriter reply = call.reply();
    reply.array(events.size());
    events.forEach(
        (event, history) -> {
          reply.array(4);
          reply.bulk(event);
          reply.integer(history.spikes.getLast().second());
          reply.integer(history.spikes.getLast().millis());
          reply.integer(history.worst);
        });
  }

  private void history(Call call) {
    Deque<Spike> spikes = events.getOrDefault(call.arg(2).toString(), new History()).spikes;
    call.reply().array(spikes.size());
    for (Spike spike : spikes) {
      call.reply().array(2);
      call.reply().integer(spike.second());
      call.reply().integer(spike.millis());
    }
  }

  private void graph(Call call) {
    String event = CommandException.clip(call.arg(2));
    History history = events.get(event);
    if (history == null) {
      throw error("No samples available for event '" + event + "'");
    }
    var millis = history.spikes.stream().mapToLong(Spike::millis).summaryStatistics();
    StringBuilder text = new StringBuilder();
    text.append(
        event
            + " - high "
            + millis.getMax()
            + " ms, low "
            + millis.getMin()
            + " ms (all time high "
            + history.worst
            + " ms)\n");
    for (Spike spike : history.spikes) {
      String bar = "#".repeat((int) (1 + (BAR_WIDTH - 1) * spike.millis() / millis.getMax()));
      text.append(
          String.format(
              Locale.ROOT,
              "%7ds ago %s %d ms\n",
              call.now() / 1000 - spike.second(),
              bar,
              spike.millis()));
    }
    call.reply().verbatim("txt", Bytes.of(text.toString()));
  }

  private void doctor(Call call) {
    StringBuilder text = new StringBuilder();
    events.forEach(
        (event, history) -> {
          long mean =
              history.spikes.stream().mapToLong(Spike::millis).sum() / history.spikes.size();
          text.append(
              event
                  + ": "
                  + history.spikes.size()
                  + " latency spikes, of "
                  + mean
                  + " ms on average. The worst ever took "
                  + history.worst
                  + " ms.\n");
        });
    if (!events.isEmpty()) {
      text.append(
          "SLOWLOG GET names the slow commands. A spike of a fast command is a pause of the JVM or of the machine.\n");
    } else if (thresholdNanos() == Long.MAX_VALUE) {
      text.append(
          "Latency monitoring is disabled. CONFIG SET latency-monitor-threshold turns it on.\n");
    } else {
      text.append("No latency spike has been seen.\n");
    }
    call.reply().verbatim("txt", Bytes.of(text.toString()));
  }

  private void reset(Call call) {
    int before = events.size();
    events
        .keySet()
        .removeIf(event -> call.size() == 2 || call.argsFrom(2).contains(Bytes.of(event)));
    call.reply().integer((long) before - events.size());
  }

  private void histogram(Call call) {
    Set<Command> named =
        new LinkedHashSet<>(call.size() == 2 ? commands.allWithSubcommands() : List.of());
    for (Bytes name : call.argsFrom(2)) {
      Command command = commands.named(name);
      if (command != null) {
        named.add(command);
        named.addAll(command.subcommands());
      }
    }
    Map<String, LatencyHistogram> histograms = histograms(named);
    RespWriter reply = call.reply();
    reply.map(histograms.size());
    histograms.forEach(
        (name, histogram) -> {
          reply.field(name).map(2);
          reply.field("calls").integer(histogram.total());
          cumulative(histogram, reply.field("histogram_usec"));
        });
  }

  /** The count below each power of two at which it rises. */
  private static void cumulative(LatencyHistogram histogram, RespWriter reply) {
    Map<Long, Long> steps = new TreeMap<>();
    long reached = 0;
    for (long nanos = 1024; reached < histogram.total(); nanos *= 2) {
      long count = histogram.countBelow(nanos);
      if (count > reached) {
        steps.put(nanos / 1000, count);
        reached = count;
      }
    }
    reply.map(steps.size());
    steps.forEach(
        (micros, count) -> {
          reply.integer(micros);
          reply.integer(count);
        });
  }

  void percentiles(Info.Fields fields) {
    List<Double> wanted = config.get(MonitoringSettings.LATENCY_TRACKING_INFO_PERCENTILES);
    if (!config.get(MonitoringSettings.LATENCY_TRACKING)) {
      return;
    }
    histograms(commands.allWithSubcommands())
        .forEach(
            (name, histogram) -> {
              StringJoiner line = new StringJoiner(",");
              for (double percent : wanted) {
                line.add(
                    String.format(
                        Locale.ROOT,
                        "p%s=%.3f",
                        Doubles.format(percent),
                        histogram.percentile(percent) / 1000.0));
              }
              fields.add(
                  "latency_percentiles_usec_" + name,
                  new Info.Histogram(
                      line.toString(),
                      buckets(histogram),
                      statistics.of(commands.get(name)).nanos()));
            });
  }

  /** From 4 microseconds to 4 seconds, each four times the last, and then the rest. */
  private static SortedMap<Long, Long> buckets(LatencyHistogram histogram) {
    SortedMap<Long, Long> counts = new TreeMap<>();
    long below = 0;
    for (long nanos = 1L << 12; nanos <= 1L << 32; nanos *= 4) {
      long reached = histogram.countBelow(nanos);
      counts.put(nanos, reached - below);
      below = reached;
    }
    counts.put(Long.MAX_VALUE, histogram.total() - below);
    return counts;
  }

  private Map<String, LatencyHistogram> histograms(Collection<Command> some) {
    Map<String, LatencyHistogram> histograms = new LinkedHashMap<>();
    for (Command command : some) {
      LatencyHistogram histogram = statistics.of(command).latency();
      if (histogram != null) {
        histograms.put(command.name(), histogram);
      }
    }
    return histograms;
  }
}
