package dev.vesper.monitoring;

import dev.vesper.command.Info;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.registry.Collector;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.micrometer.PrometheusRequestHandler;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/** One scrape: INFO's figures and the JVM's, in a registry that lives only as long. */
final class Metrics {

  private static final Pattern DATABASE = Pattern.compile("db\\d+");
  private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_]*");
  private static final Pattern COUNTER =
      Pattern.compile(
          "total_(?!watched|blocking|system).*|(expired|evicted|keyspace|acl_access_denied|used_cpu|sync)_.*|.*_disconnections|rejected_connections|rdb_saves|aof_rewrites");

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  private final HistogramSnapshot.Builder latencies =
      HistogramSnapshot.builder()
          .name("vesper_command_latency_seconds")
          .help("How long commands ran.");

  private Metrics() {}

  static void serve(Info.Fields info, HttpServerRequest request) {
    Metrics metrics = new Metrics();
    info.values().forEach((name, value) -> metrics.add(name, value, info.number(name)));
    metrics.addCollectors();
    HistogramSnapshot latencies = metrics.latencies.build();
    metrics.registry.getPrometheusRegistry().register((Collector) () -> latencies);
    new JvmMemoryMetrics().bindTo(metrics.registry);
    PrometheusRequestHandler.create(metrics.registry).handle(request);
    metrics.registry.close();
  }

  private void add(String field, Object value, OptionalDouble number) {
    String help = MetricHelp.of(field);
    if (value instanceof Info.Fields parts) {
      addParts(field, parts);
    } else if (value instanceof Info.Histogram histogram) {
      addLatency(field.substring("latency_percentiles_usec_".length()), histogram);
    } else if (field.endsWith("_status")) {
      gauge(
          field,
          help + " 1 is ok or up.",
          Tags.empty(),
          value.equals("ok") || value.equals("up") ? 1 : 0);
    } else if (number.isPresent() && NAME.matcher(field).matches()) {
      if (COUNTER.matcher(field).matches()) {
        counter(
            "vesper_" + field.replaceFirst("^total_", ""),
            help,
            Tags.empty(),
            number.getAsDouble());
        return;
      }
      gauge(field, help, Tags.empty(), number.getAsDouble());
      if (field.endsWith("_sec")) { // Prometheus spells units out.
        gauge(
            field + (field.endsWith("_per_sec") ? "ond" : "onds"),
            help,
            Tags.empty(),
            number.getAsDouble());
      }
    }
  }

  /** Error codes are left out, since a script can make one of a value. */
  private void addParts(String field, Info.Fields parts) {
    if (field.startsWith("cmdstat_")) {
      Tags command = Tags.of("cmd", field.substring("cmdstat_".length()));
      counter(
          "vesper_commands", "Commands that ran.", command, parts.number("calls").orElseThrow());
      counter(
          "vesper_commands_duration_seconds",
          "The time that commands ran for.",
          command,
          parts.number("usec").orElseThrow() / 1e6);
      counter(
          "vesper_commands_rejected",
          "Commands that were refused before they ran.",
          command,
          parts.number("rejected_calls").orElseThrow());
      counter(
          "vesper_commands_failed",
          "Commands that ran and ended with an error.",
          command,
          parts.number("failed_calls").orElseThrow());
    } else if (DATABASE.matcher(field).matches()) {
      gauge(
          "db_keys",
          "Keys in the database.",
          Tags.of("db", field),
          parts.number("keys").orElseThrow());
      gauge(
          "db_keys_expiring",
          "Keys with a time to live.",
          Tags.of("db", field),
          parts.number("expires").orElseThrow());
    }
  }

  /** Through Prometheus's own model, as Micrometer takes no buckets that are already counted. */
  private void addLatency(String command, Info.Histogram histogram) {
    List<Double> bounds =
        histogram.counts().keySet().stream()
            .map(nanos -> nanos == Long.MAX_VALUE ? Double.POSITIVE_INFINITY : nanos / 1e9)
            .toList();
    latencies.dataPoint(
        HistogramSnapshot.HistogramDataPointSnapshot.builder()
            .labels(Labels.of("cmd", command))
            .classicHistogramBuckets(
                ClassicHistogramBuckets.of(bounds, List.copyOf(histogram.counts().values())))
            .sum(histogram.totalNanos() / 1e9)
            .build());
  }

  private void addCollectors() {
    for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
      Tags name = Tags.of("gc", collector.getName());
      counter(
          "jvm_gc_collections",
          "The collector's pauses.",
          name,
          (double) collector.getCollectionCount());
      counter(
          "jvm_gc_collection_seconds",
          "The time that the collector's pauses took.",
          name,
          collector.getCollectionTime() / 1e3);
    }
  }

  private void counter(String name, String help, Tags tags, double value) {
    Counter.builder(name).description(help).tags(tags).register(registry).increment(value);
  }

  private void gauge(String field, String help, Tags tags, double value) {
    Gauge.builder("vesper_" + field, () -> value).description(help).tags(tags).register(registry);
  }
}
