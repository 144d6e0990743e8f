package dev.vesper.admin.server;

import dev.vesper.bytes.Entropy;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Info;
import dev.vesper.command.Info.Fields;
import dev.vesper.command.Info.Section;
import dev.vesper.command.Version;
import dev.vesper.config.Config;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.config.settings.MemorySettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.memory.DataAccount;
import dev.vesper.engine.stats.CommandStatistics;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.engine.write.Shard;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import dev.vesper.pubsub.PubSub;
import dev.vesper.session.BlockedClients;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The fields of INFO that the engine knows. */
public final class ServerInfo {
  private final Config config;
  private final CommandTable commands;
  private final Statistics statistics;
  private final PubSub pubSub;
  private final Shard shard;
  private final Sessions sessions;
  private final Ledger ledger;
  private final DataAccount data;
  private final Scheduler scheduler;
  private final int port;
  private final long startedAt;
  private final String runId = randomId();

  public ServerInfo(
      Config config,
      CommandTable commands,
      Statistics statistics,
      PubSub pubSub,
      Shard shard,
      Sessions sessions,
      Ledger ledger,
      DataAccount data,
      Scheduler scheduler,
      int port) {
    this.config = config;
    this.commands = commands;
    this.statistics = statistics;
    this.pubSub = pubSub;
    this.shard = shard;
    this.sessions = sessions;
    this.ledger = ledger;
    this.data = data;
    this.scheduler = scheduler;
    this.port = port;
    this.startedAt = shard.keyspace().now();
  }

  public void register(Info info) {
    info.add(Section.SERVER, this::server);
    info.add(Section.CLIENTS, this::clients);
    info.add(Section.MEMORY, this::memory);
    info.add(Section.STATS, this::stats);
    info.add(Section.CPU, ProcessUsage::addProcessorTime);
    info.add(Section.COMMANDSTATS, this::commands);
    info.add(Section.ERRORSTATS, this::errors);
    info.add(
        Section.CLUSTER,
        fields -> fields.add("cluster_enabled", config.get(ClusterSettings.ENABLED)));
    info.add(Section.KEYSPACE, this::keyspace);
  }

  /** Forty hexadecimal digits. */
  public static String randomId() {
    return Entropy.hex(20);
  }

  private void server(Fields fields) {
    long now = shard.keyspace().now();
    long uptime = (now - startedAt) / 1000;
    fields
        .add("redis_version", Version.reported(config))
        .add("vesper_version", Version.VESPER)
        .add("redis_mode", ClusterSettings.mode(config))
        .add("os", property("os.name") + " " + property("os.version") + " " + property("os.arch"))
        .add("arch_bits", 64)
        .add("java_version", Runtime.version())
        .add("process_id", ProcessHandle.current().pid())
        .add("run_id", runId)
        .add("tcp_port", NetworkSettings.port(config, port))
        .add("server_time_usec", now * 1000)
        .add("uptime_in_seconds", uptime)
        .add("uptime_in_days", TimeUnit.SECONDS.toDays(uptime))
        .add("hz", config.get(GeneralSettings.HZ))
        .add("configured_hz", config.get(GeneralSettings.HZ))
        .add("executable", Path.of(property("java.home"), "bin", "java").toString())
        .add("config_file", config.file().map(Path::toString).orElse(""))
        .add("io_threads_active", config.get(NetworkSettings.IO_THREADS) > 1);
  }

  private static String property(String name) {
    return System.getProperty(name, "");
  }

  private void clients(Fields fields) {
    BlockedClients blocked = shard.blocked();
    fields
        .add("connected_clients", sessions.size())
        .add("maxclients", config.get(NetworkSettings.MAXCLIENTS))
        .add("blocked_clients", blocked.size() + scheduler.stalledCount())
        .add("pubsub_clients", sessions.all().stream().filter(Session::isSubscribed).count())
        .add("watching_clients", shard.watches().sessionCount())
        .add("clients_in_timeout_table", blocked.countWithDeadline())
        .add("total_watched_keys", shard.watches().keyCount())
        .add("total_blocking_keys", blocked.keyCount())
        .add("total_blocking_keys_on_nokey", blocked.countKeysThatWakeOnLoss());
  }

  private void memory(Fields fields) {
    Keyspace keyspace = shard.keyspace();
    long used = keyspace.memoryUsage();
    addSize(fields, "used_memory", used);
    ProcessUsage.residentBytes()
        .ifPresent(
            resident -> {
              addSize(fields, "used_memory_rss", resident);
              // The JVM's own memory is no fragmentation. Only the free room in pages is.
              long needed = Math.max(resident - keyspace.spareMemory(), used);
              fields
                  .add("mem_fragmentation_ratio", twoPlaces((double) resident / needed))
                  .add("mem_fragmentation_bytes", resident - needed);
            });
    ProcessUsage.systemBytes().ifPresent(total -> addSize(fields, "total_system_memory", total));
    addSize(fields, "used_memory_lua", ledger.total(Use.SCRIPT) + ledger.total(Use.LOADED_SCRIPTS));
    addSize(fields, "used_memory_peak", keyspace.peakMemoryUsage());
    addSize(fields, "maxmemory", config.get(MemorySettings.MAXMEMORY));
    Runtime jvm = Runtime.getRuntime();
    fields
        .add("used_memory_peak_perc", twoPlaces(100.0 * used / keyspace.peakMemoryUsage()) + "%")
        .add("used_memory_overhead", keyspace.tableMemory())
        .add("used_memory_dataset", used - keyspace.tableMemory())
        .add("maxmemory_policy", config.text(MemorySettings.MAXMEMORY_POLICY))
        .add("allocator_allocated", used)
        .add("allocator_active", used + keyspace.spareMemory())
        .add("allocator_frag_bytes", keyspace.spareMemory())
        .add("mem_not_counted_for_evict", 0)
        .add("mem_replication_backlog", ledger.total(Use.BACKLOG))
        .add("mem_clients_normal", sessions.memoryUsage())
        .add("mem_allocator", "jvm")
        .add("lazyfree_pending_objects", 0)
        .add("lazyfreed_objects", 0)
        .add("jvm_heap_used", jvm.totalMemory() - jvm.freeMemory())
        .add("jvm_heap_max", ledger.budget().heap());
    budget(fields);
  }

  /** The first two are the JVM's, and the rest this server's. */
  private void budget(Fields fields) {
    data.update();
    fields
        .add("budget_limit", ledger.budget().limit())
        .add("budget_used", ledger.budget().used())
        .add("budget_data_limit", data.ceiling());
    for (Use use : Use.values()) {
      fields.add("budget_" + CommandDescription.lower(use), ledger.total(use));
    }
  }

  private static void addSize(Fields fields, String name, long bytes) {
    int power = Math.min(5, Math.max(0, 63 - Long.numberOfLeadingZeros(bytes)) / 10);
    Object human = power == 0 ? Long.toString(bytes) : twoPlaces(bytes / Math.pow(1024, power));
    fields.add(name, bytes).add(name + "_human", human.toString() + "BKMGTP".charAt(power));
  }

  private static Info.Decimal twoPlaces(double number) {
    return new Info.Decimal(number, 2);
  }

  private void stats(Fields fields) {
    Keyspace keyspace = shard.keyspace();
    for (Counter counter : Counter.values()) {
      fields.add(CommandDescription.lower(counter), statistics.get(counter));
    }
    fields
        .add("total_commands_processed", statistics.commands())
        .add("instantaneous_ops_per_sec", statistics.commandsPerSecond())
        .add("instantaneous_input_kbps", twoPlaces(statistics.inputKilobytesPerSecond()))
        .add("instantaneous_output_kbps", twoPlaces(statistics.outputKilobytesPerSecond()))
        .add("expired_subkeys", keyspace.expiredFields())
        .add("expired_keys", keyspace.expiredKeys())
        .add("evicted_keys", keyspace.evictedKeys())
        .add("keyspace_hits", keyspace.hits())
        .add("keyspace_misses", keyspace.misses())
        .add("pubsub_channels", pubSub.channels().names().size())
        .add("pubsub_patterns", pubSub.patterns().names().size())
        .add("pubsubshard_channels", pubSub.shardChannels().names().size())
        .add("migrate_cached_sockets", 0); // MIGRATE closes each connection
  }

  private void commands(Fields fields) {
    for (Command command : commands.allWithSubcommands()) {
      CommandStatistics of = statistics.of(command);
      if (of.calls() + of.rejected() + of.failed() > 0) {
        Info.Decimal perCall = twoPlaces(of.calls() == 0 ? 0 : of.nanos() / 1000.0 / of.calls());
        fields.add(
            "cmdstat_" + command.name(),
            new Fields()
                .add("calls", of.calls())
                .add("usec", of.nanos() / 1000)
                .add("usec_per_call", perCall)
                .add("rejected_calls", of.rejected())
                .add("failed_calls", of.failed()));
      }
    }
  }

  private void errors(Fields fields) {
    Map<String, Long> shown = new LinkedHashMap<>();
    statistics
        .errors()
        .forEach(
            (code, count) -> shown.merge(code.replaceAll("[^!-~]|[#:]", "_"), count, Long::sum));
    shown.forEach(
        (code, count) -> fields.add("errorstat_" + code, new Fields().add("count", count)));
  }

  private void keyspace(Fields fields) {
    for (Database db : shard.keyspace().databases()) {
      if (db.size() > 0) {
        fields.add(
            "db" + db.index(),
            new Fields()
                .add("keys", db.size())
                .add("expires", db.volatileKeys())
                .add("avg_ttl", db.averageTtl())
                .add("subexpiry", db.keysWithVolatileFields()));
      }
    }
  }
}
