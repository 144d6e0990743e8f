package dev.vesper.config.settings;

import static dev.vesper.config.Setting.Trait.FILE_ONLY;
import static dev.vesper.config.Setting.Trait.HIDDEN;
import static dev.vesper.config.Setting.Trait.IMMUTABLE;
import static dev.vesper.config.Syntax.BOOL;
import static dev.vesper.config.Syntax.COUNT;
import static dev.vesper.config.Syntax.NATURAL;
import static dev.vesper.config.Syntax.PHRASE;
import static dev.vesper.config.Syntax.SIZE;
import static dev.vesper.config.Syntax.TCP_PORT;
import static dev.vesper.config.Syntax.TEXT;
import static dev.vesper.config.Syntax.integer;
import static dev.vesper.config.Syntax.number;
import static dev.vesper.config.Syntax.oneOf;

import dev.vesper.config.Setting;
import dev.vesper.config.Setting.Trait;
import dev.vesper.config.Syntax;
import java.util.List;

/**
 * Redis's and Valkey's settings that have no meaning here, and that are safe to accept and ignore.
 */
final class MeaninglessSettings {
  private static final Syntax<Integer> SIGNED = integer(Integer.MIN_VALUE, Integer.MAX_VALUE);

  private static final Syntax<?> BUILT_IN_MODULE =
      PHRASE.require(
          line ->
              line.isEmpty()
                  || line.matches(
                      "(?s)(.*/)?(lib)?(rejson|redisbloom|redisearch)\\.(so|dylib)( .*)?"),
          "not supported by Vesper, which has only rejson.so, redisbloom.so and redisearch.so, built in");

  static final List<Setting<?>> ALL =
      List.of(
          row("active-defrag-cycle-max", integer(1, 99), "25"),
          row("active-defrag-cycle-min", integer(1, 99), "1"),
          row("active-defrag-cycle-us", NATURAL, "500"),
          row("active-defrag-ignore-bytes", SIZE, "104857600"),
          row("active-defrag-max-scan-fields", number(1, Long.MAX_VALUE), "1000"),
          row("active-defrag-threshold-lower", integer(0, 1000), "10"),
          row("active-defrag-threshold-upper", integer(0, 1000), "100"),
          row("active-expire-effort", integer(1, 10), "1"),
          row("activedefrag", BOOL, "no"),
          row("activerehashing", BOOL, "yes"),
          row("always-show-logo", BOOL, "no", IMMUTABLE),
          row("aof-disable-auto-gc", BOOL, "no", HIDDEN),
          row("aof-load-corrupt-tail-max-size", SIZE, "0"),
          row("aof-rewrite-cpulist aof_rewrite_cpulist", TEXT, "", IMMUTABLE),
          row("aof-rewrite-incremental-fsync", BOOL, "yes"),
          row("aof-timestamp-enabled", BOOL, "no"),
          row("aof-use-rdb-preamble", BOOL, "yes"),
          row("array-slice-size", NATURAL, "4096"),
          row("array-sparse-kmax", NATURAL, "10"),
          row("array-sparse-kmin", NATURAL, "5"),
          row("availability-zone", TEXT, ""),
          row("bgsave-cpulist bgsave_cpulist", TEXT, "", IMMUTABLE),
          row("bind-source-addr", TEXT, ""),
          row("bio-cpulist bio_cpulist", TEXT, "", IMMUTABLE),
          row("cluster-allow-pubsubshard-when-down", BOOL, "yes"),
          row("cluster-allow-reads-when-down", BOOL, "no"),
          row("cluster-allow-replica-migration", BOOL, "yes"),
          row("cluster-announce-client-ipv4", TEXT, ""),
          row("cluster-announce-client-ipv6", TEXT, ""),
          row("cluster-announce-client-port", TCP_PORT, "0"),
          row("cluster-announce-client-tls-port", TCP_PORT, "0"),
          row("cluster-announce-hostname", TEXT, ""),
          row("cluster-announce-human-nodename", TEXT, ""),
          row("cluster-announce-tls-port", TCP_PORT, "0"),
          row("cluster-blacklist-ttl", COUNT, "60"),
          row("cluster-compatibility-sample-ratio", NATURAL, "0"),
          row("cluster-config-save-behavior", TEXT, "sync"),
          row("cluster-link-sendbuf-limit", SIZE, "0"),
          row("cluster-manual-failover-timeout", COUNT, "5000"),
          row("cluster-migration-barrier", NATURAL, "1"),
          row("cluster-ping-interval", COUNT, "0", HIDDEN),
          row("cluster-preferred-endpoint-type", oneOf("ip", "hostname", "unknown-endpoint"), "ip"),
          row("cluster-replica-no-failover cluster-slave-no-failover", BOOL, "no"),
          row("cluster-replica-validity-factor cluster-slave-validity-factor", NATURAL, "10"),
          row("cluster-require-full-coverage", BOOL, "yes"),
          row("cluster-slot-migration-handoff-max-lag-bytes", SIZE, "1048576"),
          row("cluster-slot-migration-log-max-len", COUNT, "1000"),
          row("cluster-slot-migration-write-pause-timeout", COUNT, "10000"),
          row("crash-log-enabled", BOOL, "yes"),
          row("crash-memcheck-enabled", BOOL, "yes"),
          row("disable-thp", BOOL, "yes", IMMUTABLE),
          row("dual-channel-replication-enabled", BOOL, "no"),
          row("dynamic-hz", BOOL, "yes"),
          row("enable-module-command", oneOf("no", "yes", "local"), "no", IMMUTABLE),
          row("events-per-io-thread", NATURAL, "2"),
          row("extended-redis-compatibility", BOOL, "no"),
          row("gopher-enabled", TEXT, "", FILE_ONLY),
          row("hide-user-data-from-log", BOOL, "no"),
          row("ignore-warnings", TEXT, ""),
          row("io-threads-do-reads", BOOL, "no", IMMUTABLE),
          row("jemalloc-bg-thread", BOOL, "yes"),
          row("key-load-delay", SIGNED, "0", HIDDEN),
          row("key-memory-histograms", BOOL, "no"),
          row("lazyfree-lazy-eviction", BOOL, "no"),
          row("lazyfree-lazy-expire", BOOL, "no"),
          row("lazyfree-lazy-server-del", BOOL, "no"),
          row("lazyfree-lazy-user-del", BOOL, "no"),
          row("lazyfree-lazy-user-flush", BOOL, "no"),
          row("list-compress-depth", NATURAL, "0"),
          row("list-max-ziplist-entries", TEXT, "", FILE_ONLY),
          row("list-max-ziplist-value", TEXT, "", FILE_ONLY),
          row(
              "loading-process-events-interval-bytes",
              number(1024, Long.MAX_VALUE),
              "2097152",
              HIDDEN),
          row("loadmodule", BUILT_IN_MODULE, "", FILE_ONLY),
          row("locale-collate", TEXT, ""),
          row("log-format", TEXT, "legacy"),
          row("log-timestamp-format", TEXT, "legacy"),
          row("lookahead", NATURAL, "16"),
          row("lua-replicate-commands", TEXT, "", FILE_ONLY),
          row("max-new-connections-per-cycle", integer(1, 1000), "10"),
          row("max-new-tls-connections-per-cycle", integer(1, 1000), "1"),
          row("maxmemory-eviction-tenacity", integer(0, 100), "10"),
          row("mptcp", BOOL, "no"),
          row("no-appendfsync-on-rewrite", BOOL, "no"),
          row("oom-score-adj", oneOf("no", "yes", "relative", "absolute"), "no"),
          row("oom-score-adj-values", PHRASE, "0 200 800"),
          row("prefetch-batch-max-size", NATURAL, "16"),
          row("proc-title-template", TEXT, "{title} {listen-addr} {server-mode}"),
          row(
              "propagation-error-behavior",
              oneOf("ignore", "panic", "panic-on-replicas"),
              "ignore"),
          row("rdb-del-sync-files", BOOL, "no"),
          row("rdb-save-incremental-fsync", BOOL, "yes"),
          row("rdb-version-check", TEXT, "strict"),
          row("rdma-bind", PHRASE, ""),
          row("rdma-completion-vector", SIGNED, "-1"),
          row("rdma-rx-size", SIZE, "1048576"),
          row("repl-disable-tcp-nodelay", BOOL, "no"),
          row("repl-diskless-load", oneOf("disabled", "on-empty-db", "swapdb"), "disabled"),
          row("repl-diskless-sync", BOOL, "yes"),
          row("repl-diskless-sync-delay", NATURAL, "5"),
          row("repl-diskless-sync-max-replicas", NATURAL, "0"),
          row("repl-mptcp", BOOL, "no"),
          row("replica-full-sync-buffer-limit", SIZE, "0"),
          row("replica-ignore-disk-write-errors", BOOL, "no"),
          row("replica-ignore-maxmemory slave-ignore-maxmemory", BOOL, "yes"),
          row("replica-lazy-flush slave-lazy-flush", BOOL, "no"),
          row("sanitize-dump-payload", oneOf("no", "yes", "clients"), "no"),
          row("server-cpulist server_cpulist", TEXT, "", IMMUTABLE),
          row("set-proc-title", BOOL, "yes", IMMUTABLE),
          row("shutdown-timeout", NATURAL, "10"),
          row("slot-migration-max-failover-repl-bytes", TEXT, "0"),
          row("socket-mark-id", COUNT, "0", IMMUTABLE),
          row("syslog-enabled", BOOL, "no", IMMUTABLE),
          row("syslog-facility", TEXT, "local0", IMMUTABLE),
          row("syslog-ident", TEXT, "redis", IMMUTABLE),
          row("tls-prefer-server-ciphers", BOOL, "no"),
          row("use-exit-on-panic", BOOL, "no", HIDDEN),
          row("vset-force-single-threaded-execution", BOOL, "no"),
          row("watchdog-period", NATURAL, "0", HIDDEN));

  private MeaninglessSettings() {}

  private static Setting<?> row(String names, Syntax<?> syntax, String initial, Trait... traits) {
    return new Setting<>(names, syntax, initial, "Has no effect.", Trait.MEANINGLESS.and(traits));
  }
}
