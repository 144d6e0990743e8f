package dev.vesper.command;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * The figures that INFO shows and that metrics are made of. Each part of the server adds its own.
 */
public final class Info {
  /** A heading. One that is not built in comes after those that are. */
  public record Section(String title, boolean isDefault) {
    public static final Section SERVER = new Section("Server", true);
    public static final Section CLIENTS = new Section("Clients", true);
    public static final Section MEMORY = new Section("Memory", true);
    public static final Section PERSISTENCE = new Section("Persistence", true);
    public static final Section STATS = new Section("Stats", true);
    public static final Section REPLICATION = new Section("Replication", true);
    public static final Section CPU = new Section("CPU", true);
    public static final Section MODULES = new Section("Modules", true);
    public static final Section COMMANDSTATS = new Section("Commandstats", false);
    public static final Section ERRORSTATS = new Section("Errorstats", true);
    public static final Section LATENCYSTATS = new Section("Latencystats", false);
    public static final Section CLUSTER = new Section("Cluster", true);
    public static final Section KEYSPACE = new Section("Keyspace", true);

    private static final List<Section> BUILT_IN =
        List.of(
            SERVER,
            CLIENTS,
            MEMORY,
            PERSISTENCE,
            STATS,
            REPLICATION,
            CPU,
            MODULES,
            COMMANDSTATS,
            ERRORSTATS,
            LATENCYSTATS,
            CLUSTER,
            KEYSPACE);
  }

  /** A number that is shown with so many decimal places. */
  public record Decimal(double value, int places) {
    @Override
    public String toString() {
      return String.format(Locale.ROOT, "%." + places + "f", value);
    }
  }

  /**
   * Durations, which INFO shows as a line of percentiles.
   *
   * @param counts how many were below each number of nanoseconds, and not below the one before
   */
  public record Histogram(String percentiles, SortedMap<Long, Long> counts, long totalNanos) {
    @Override
    public String toString() {
      return percentiles;
    }
  }

  private record Repeated(List<Object> values) {}

  /** Named values, in order. One may itself be fields, which are shown as {@code a=1,b=2}. */
  public static final class Fields {
    private final Map<String, Object> values = new LinkedHashMap<>();

    public Fields add(String name, Object value) {
      values.put(name, value instanceof Boolean on ? Integer.valueOf(on ? 1 : 0) : value);
      return this;
    }

    /** Adds one of several lines that have the same name. */
    public Fields repeat(String name, Object value) {
      Object before = values.get(name);
      List<Object> all =
          new ArrayList<>(before instanceof Repeated some ? some.values() : List.of());
      all.add(value);
      return add(name, new Repeated(all));
    }

    public Map<String, Object> values() {
      return Collections.unmodifiableMap(values);
    }

    /** Empty if the field is missing, or is no number. */
    public OptionalDouble number(String name) {
      Object value = values.get(name);
      if (value instanceof Decimal decimal) {
        return OptionalDouble.of(decimal.value());
      }
      return value instanceof Number number
          ? OptionalDouble.of(number.doubleValue())
          : OptionalDouble.empty();
    }

    /** A line for each. */
    public String lines() {
      StringBuilder text = new StringBuilder();
      // A value such as a path must not be able to begin another field.
      values.forEach(
          (name, value) -> {
            for (Object each : value instanceof Repeated all ? all.values() : List.of(value)) {
              text.append((name + ":" + each).replace('\r', ' ').replace('\n', ' ')).append("\r\n");
            }
          });
      return text.toString();
    }

    @Override
    public String toString() {
      StringJoiner parts = new StringJoiner(",");
      values.forEach((name, value) -> parts.add(name + "=" + value));
      return parts.toString();
    }
  }

  private record Part(Section section, List<Consumer<Fields>> sources) {}

  /** By title, since a record's own hash code is slow to link, and this is made at the start. */
  private final Map<String, Part> parts = new LinkedHashMap<>();

  public Info() {
    Section.BUILT_IN.forEach(this::part);
  }

  /** The source gives values that never change, as another thread may read them. */
  public void add(Section section, Consumer<Fields> source) {
    part(section).sources().add(source);
  }

  private Part part(Section section) {
    return parts.computeIfAbsent(section.title(), title -> new Part(section, new ArrayList<>()));
  }

  /** The fields of all sections. */
  public Fields read() {
    Fields fields = new Fields();
    parts.values().forEach(part -> read(part.section(), fields));
    return fields;
  }

  public String render(Predicate<Section> wanted) {
    return parts.values().stream()
        .map(Part::section)
        .filter(wanted)
        .map(
            section ->
                "# "
                    + section.title()
                    + "\r\n"
                    + FieldOrder.sort(read(section, new Fields())).lines())
        .collect(Collectors.joining("\r\n"));
  }

  private Fields read(Section section, Fields fields) {
    part(section).sources().forEach(source -> source.accept(fields));
    return fields;
  }
}
