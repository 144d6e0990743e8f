package dev.vesper.monitoring;

import dev.vesper.command.Info;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.micrometer.PrometheusRequestHandler;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/** One scrape: INFO's figures and the JVM's, in a registry that lives only as long. */
final class Metrics {

  private static final Pattern DATABASE = Pattern.compile("db\\d+");
  private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_]*");
  private static final Pattern COUNTER =
      Pattern.compile(
          "total_(?!watched|blocking).*|(expired|evicted|keyspace|acl_access_denied|used_cpu|sync)_.*|.*_disconnections|rejected_connections|rdb_saves|aof_rewrites");

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  private Metrics() {}

  static void serve(Info.Fields info, HttpServerRequest request) {
    Metrics metrics = new Metrics();
    info.values().forEach((name, value) -> metrics.add(name, value, info.number(name)));
    new JvmMemoryMetrics().bindTo(metrics.registry);
    PrometheusRequestHandler.create(metrics.registry).handle(request);
    metrics.registry.close();
  }

  private void add(String field, Object value, OptionalDouble number) {
    if (value instanceof Info.Fields parts) {
      addParts(field, parts);
    } else if (field.endsWith("_status")) {
      gauge(field, Tags.empty(), value.equals("ok") || value.equals("up") ? 1 : 0);
    } else if (number.isPresent() && NAME.matcher(field).matches()) {
      if (COUNTER.matcher(field).matches()) {
        counter(field.replaceFirst("^total_", ""), Tags.empty(), number.getAsDouble());
      } else {
        gauge(field, Tags.empty(), number.getAsDouble());
      }
    }
  }

  /** Error codes are left out, since a script can make one of a value. */
  private void addParts(String field, Info.Fields parts) {
    if (field.startsWith("cmdstat_")) {
      Tags command = Tags.of("cmd", field.substring("cmdstat_".length()));
      counter("commands", command, parts.number("calls").orElseThrow());
      counter("commands_duration_seconds", command, parts.number("usec").orElseThrow() / 1e6);
      counter("commands_rejected", command, parts.number("rejected_calls").orElseThrow());
      counter("commands_failed", command, parts.number("failed_calls").orElseThrow());
    } else if (DATABASE.matcher(field).matches()) {
      gauge("db_keys", Tags.of("db", field), parts.number("keys").orElseThrow());
      gauge("db_keys_expiring", Tags.of("db", field), parts.number("expires").orElseThrow());
    }
  }

  private void counter(String name, Tags tags, double value) {
    registry.counter("vesper_" + name, tags).increment(value);
  }

  private void gauge(String name, Tags tags, double value) {
    Gauge.builder("vesper_" + name, () -> value).tags(tags).register(registry);
  }
}
