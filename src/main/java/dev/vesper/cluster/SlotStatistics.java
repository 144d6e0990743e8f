package dev.vesper.cluster;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.map.Slots;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.config.Config;
import dev.vesper.config.settings.MonitoringSettings;
import dev.vesper.engine.CallListener;
import dev.vesper.engine.CallListeners;
import dev.vesper.engine.Engine;
import dev.vesper.engine.stats.Traffic;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.resp.wire.RespWriter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * CLUSTER SLOT-STATS. Keys and their memory are counted when asked for, by going through all. Time
 * and traffic are counted as commands run, while {@code cluster-slot-stats-enabled} says so.
 */
final class SlotStatistics implements CallListener {
  private final Config config;
  private final Keyspace keyspace;
  private final CallListeners listeners;
  private final IntPredicate owns;
  private long[] nanos = {};
  private long[] bytesIn = {};
  private long[] bytesOut = {};

  private SlotStatistics(Engine engine, IntPredicate owns) {
    this.config = engine.config();
    this.keyspace = engine.keyspace();
    this.listeners = engine.listeners();
    this.owns = owns;
  }

  static void register(Engine engine, IntPredicate owns) {
    SlotStatistics statistics = new SlotStatistics(engine, owns);
    statistics.configure();
    engine.config().onChange(MonitoringSettings.CLUSTER_SLOT_STATS_ENABLED, statistics::configure);
    engine.commands().override("cluster|slot-stats", statistics::run);
  }

  private boolean has(String metric) {
    String enabled = config.get(MonitoringSettings.CLUSTER_SLOT_STATS_ENABLED);
    return enabled.equals("yes") || enabled.contains(metric);
  }

  private void configure() {
    boolean counts = has("cpu") || has("net");
    int slots = counts ? Slots.COUNT : 0;
    nanos = Arrays.copyOf(nanos, slots);
    bytesIn = Arrays.copyOf(bytesIn, slots);
    bytesOut = Arrays.copyOf(bytesOut, slots);
    if (counts) {
      listeners.add(this);
    } else {
      listeners.remove(this);
    }
  }

  @Override
  public void finished(Call call, long taken) {
    List<Bytes> keys = nanos.length > 0 && Traffic.isCounted(call) ? call.keys() : List.of();
    if (!keys.isEmpty()) {
      int slot = Slots.of(keys.get(0));
      nanos[slot] += taken;
      bytesIn[slot] += Traffic.request(call);
      bytesOut[slot] += Traffic.reply(call);
    }
  }

  private void run(Call call) {
    long[] keys = new long[Slots.COUNT];
    long[] memory = new long[Slots.COUNT];
    Map<String, IntToLongFunction> metrics = new LinkedHashMap<>();
    metrics.put("key-count", slot -> keys[slot]);
    if (has("mem")) {
      metrics.put("memory-bytes", slot -> memory[slot]);
    }
    if (has("cpu")) {
      metrics.put("cpu-usec", slot -> nanos[slot] / 1000);
    }
    if (has("net")) {
      metrics.put("network-bytes-in", slot -> bytesIn[slot]);
      metrics.put("network-bytes-out", slot -> bytesOut[slot]);
    }
    Stream<Integer> chosen = choose(call, metrics);
    boolean weighs = has("mem");
    for (Database db : keyspace.databases()) {
      Database still = db.as(Database.View.REPLAY);
      db.forEachKey(
          key -> {
            int slot = Slots.of(key);
            keys[slot]++;
            memory[slot] += weighs ? still.memoryUsage(key) : 0;
          });
    }
    List<Integer> slots = chosen.toList();
    RespWriter reply = call.reply();
    reply.array(slots.size());
    for (int slot : slots) {
      reply.array(2);
      reply.integer(slot);
      reply.map(metrics.size());
      metrics.forEach((name, metric) -> reply.field(name).integer(metric.applyAsLong(slot)));
    }
  }

  /** The stream is lazy, so the keys are counted after the arguments are checked. */
  private Stream<Integer> choose(Call call, Map<String, IntToLongFunction> metrics) {
    Options options = Options.of(call, 2);
    if (call.size() == 5 && options.take("slotsrange")) {
      int first = slot(options.next());
      int last = slot(options.next());
      if (first > last) {
        throw error("Start slot number " + first + " is greater than end slot number " + last);
      }
      return IntStream.rangeClosed(first, last).filter(owns).boxed();
    } else if (!options.take("orderby")) {
      throw CommandException.subcommandSyntax(call);
    }
    IntToLongFunction metric =
        metrics.get(CommandException.clip(options.next()).toLowerCase(Locale.ROOT));
    if (metric == null) {
      throw error("Unrecognized sort metric for ORDERBY.");
    }
    long limit = 0;
    int sign = 0;
    while (options.hasNext()) {
      boolean again;
      if (options.take("limit", 1)) {
        again = limit != 0;
        limit =
            Arguments.integer(
                options.next(),
                1,
                Slots.COUNT,
                "Limit has to lie in between 1 and 16384 (maximum number of slots).");
      } else {
        again = sign != 0;
        sign = options.take("asc") ? 1 : options.take("desc") ? -1 : 0;
        if (sign == 0) {
          throw CommandException.syntax();
        }
      }
      if (again) {
        throw error("Multiple filters of the same type are disallowed.");
      }
    }
    long direction = sign == 0 ? -1 : sign;
    return IntStream.range(0, Slots.COUNT)
        .filter(owns)
        .boxed()
        .sorted(Comparator.comparingLong(slot -> direction * metric.applyAsLong(slot)))
        .limit(limit == 0 ? Slots.COUNT : limit);
  }

  private static int slot(Bytes word) {
    return (int) Arguments.integer(word, 0, Slots.COUNT - 1, "Invalid or out of range slot");
  }
}
