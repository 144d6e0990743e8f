package dev.vesper.monitoring;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.micrometer.PrometheusRequestHandler;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One scrape: INFO's figures and the JVM's, in a registry that lives only as long. */
final class Metrics {
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?");
  private static final Pattern DATABASE = Pattern.compile("db\\d+");
  private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_]*");
  private static final Pattern COUNTER =
      Pattern.compile(
          "total_(?!watched|blocking).*|(expired|evicted|keyspace|acl_access_denied|used_cpu|sync)_.*|.*_disconnections|rejected_connections|rdb_saves|aof_rewrites");

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  private Metrics() {}

  static void serve(Map<String, String> info, HttpServerRequest request) {
    Metrics metrics = new Metrics();
    info.forEach(metrics::add);
    new JvmMemoryMetrics().bindTo(metrics.registry);
    PrometheusRequestHandler.create(metrics.registry).handle(request);
    metrics.registry.close();
  }

  /** The names and values of those pairs that have the separator. */
  static Map<String, String> parse(Stream<String> pairs, char separator) {
    Map<String, String> fields = new LinkedHashMap<>();
    pairs
        .filter(pair -> pair.indexOf(separator) > 0)
        .forEach(
            pair -> {
              int at = pair.indexOf(separator);
              fields.put(pair.substring(0, at), pair.substring(at + 1));
            });
    return fields;
  }

  /** Error codes are left out, since a script can make one of a value. */
  private void add(String field, String value) {
    if (field.startsWith("cmdstat_")) {
      Tags command = Tags.of("cmd", field.substring("cmdstat_".length()));
      counter("commands", command, part(value, "calls"));
      counter("commands_duration_seconds", command, part(value, "usec") / 1e6);
      counter("commands_rejected", command, part(value, "rejected_calls"));
      counter("commands_failed", command, part(value, "failed_calls"));
    } else if (DATABASE.matcher(field).matches()) {
      gauge("db_keys", Tags.of("db", field), part(value, "keys"));
      gauge("db_keys_expiring", Tags.of("db", field), part(value, "expires"));
    } else if (field.endsWith("_status")) {
      gauge(field, Tags.empty(), value.equals("ok") || value.equals("up") ? 1 : 0);
    } else if (NAME.matcher(field).matches() && NUMBER.matcher(value).matches()) {
      if (COUNTER.matcher(field).matches()) {
        counter(field.replaceFirst("^total_", ""), Tags.empty(), Double.parseDouble(value));
      } else {
        gauge(field, Tags.empty(), Double.parseDouble(value));
      }
    }
  }

  private static double part(String value, String name) {
    return Double.parseDouble(parse(Stream.of(value.split(",", -1)), '=').getOrDefault(name, "0"));
  }

  private void counter(String name, Tags tags, double value) {
    registry.counter("vesper_" + name, tags).increment(value);
  }

  private void gauge(String name, Tags tags, double value) {
    Gauge.builder("vesper_" + name, () -> value).tags(tags).register(registry);
  }
}
