package dev.vesper.cli.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.DataType;
import dev.vesper.command.DataTypes;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code vesper rdb report}. */
@Command(
    name = "report",
    description = "Shows the largest keys, sizes by type and by prefix, and TTLs.")
final class Report extends Tool {
  private static final int MOST_ROWS = 10_000;
  private static final int KEY_WIDTH = 60;

  /** A band of TTLs, which ends at so many seconds. */
  private enum Lifetime {
    EXPIRED("expired", 0),
    MINUTE("under 1 minute", 60),
    HOUR("under 1 hour", 3600),
    DAY("under 1 day", 86_400),
    WEEK("under 1 week", 7 * 86_400),
    MONTH("under 30 days", 30 * 86_400),
    LONGER("longer", 0),
    NONE("none", 0);

    private final String label;
    private final long seconds;

    Lifetime(String label, long seconds) {
      this.label = label;
      this.seconds = seconds;
    }

    static Lifetime of(long expireAt, long now) {
      return expireAt == Value.NEVER
          ? NONE
          : Stream.of(values())
              .filter(band -> expireAt < now + 1000 * band.seconds)
              .findFirst()
              .orElse(LONGER);
    }
  }

  private record Key(String name, int db, ValueType type, long elements, long bytes) {}

  @Option(
      names = "--top",
      paramLabel = "N",
      description = "How many keys and prefixes to list (10).")
  int top = 10;

  @Option(
      names = "--separator",
      paramLabel = "TEXT",
      description = "What ends a part of a key (:).")
  String separator = ":";

  @Option(names = "--depth", paramLabel = "N", description = "How many parts make a prefix (1).")
  int depth = 1;

  @Mixin KeyFilter filter = new KeyFilter();

  private final Tally total = new Tally();
  private final PriorityQueue<Key> largest =
      new PriorityQueue<>(Comparator.comparingLong(Key::bytes));
  private final Map<ValueType, Tally> byType = new LinkedHashMap<>();
  private final Map<Lifetime, Tally> byLifetime = new EnumMap<>(Lifetime.class);
  private long now;
  private long moduleKeys;

  @Override
  int run(DataTypes types, Console console) throws IOException {
    if (top < 1 || top > MOST_ROWS || depth < 1 || separator.isEmpty()) {
      console.warn(
          "--top is from 1 to "
              + MOST_ROWS
              + ", --depth is at least 1, and --separator is not empty");
      return FAILED;
    }
    Prefixes prefixes = new Prefixes(Bytes.ofUtf8(separator), depth);
    now = console.clock().millis();
    types.valueTypes().forEach(type -> byType.put(type, new Tally()));
    try (Dump dump = new Dump(file, types, console)) {
      for (RdbRecord record = dump.next(); record != null; record = dump.next()) {
        if (record instanceof RdbRecord.Entry entry && filter.takes(entry)) {
          count(entry, types.of(entry.value()), prefixes);
        } else if (record instanceof RdbRecord.Aux aux && aux.name().is("ctime")) {
          long seconds = Integers.parse(aux.value());
          now = seconds > 0 && seconds < 1L << 40 ? 1000 * seconds : now;
        } else if (record instanceof RdbRecord.Skipped skipped
            && skipped.kind() == RdbRecord.Skipped.Kind.MODULE_KEY) {
          moduleKeys++;
        }
      }
    }
    console.print(
        String.join("\n", summary(), largestKeys(), types(), prefixes(prefixes), lifetimes()));
    return 0;
  }

  private void count(RdbRecord.Entry entry, DataType<Value> declared, Prefixes prefixes) {
    Value value = entry.value();
    long bytes = entry.key().length() + sizeOf(value);
    total.add(bytes);
    prefixes.add(entry.key(), bytes);
    byType.computeIfAbsent(value.type(), type -> new Tally()).add(bytes);
    byLifetime.computeIfAbsent(Lifetime.of(entry.expireAt(), now), band -> new Tally()).add(bytes);
    if (largest.size() < top || bytes > largest.element().bytes()) {
      largest.add(
          new Key(
              Text.quoted(entry.key(), KEY_WIDTH),
              entry.db(),
              value.type(),
              declared.elements(value),
              bytes));
      if (largest.size() > top) {
        largest.remove();
      }
    }
  }

  private static long sizeOf(Value value) {

    return value.packing() == null ? value.memoryUsage() : value.packed().length();
  }

  private String summary() {
    return Text.count(total.keys)
        + " keys, "
        + Text.size(total.bytes)
        + " once loaded"
        + (moduleKeys == 0
            ? ""
            : ", and " + Text.count(moduleKeys) + " keys of modules that are not counted")
        + "\n";
  }

  private String largestKeys() {
    Table table = new Table("Largest keys", "DB", "Type", "Elements", "Size");
    largest.stream()
        .sorted(Comparator.comparingLong(Key::bytes).reversed().thenComparing(Key::name))
        .forEach(
            key ->
                table.add(
                    key.bytes(),
                    key.name(),
                    Integer.toString(key.db()),
                    key.type().label(),
                    Text.count(key.elements()),
                    Text.size(key.bytes())));
    return table.toString();
  }

  private String types() {
    Table table = new Table("Type", "Keys", "Size", "Share");
    byType.entrySet().stream()
        .filter(each -> each.getValue().keys > 0)
        .sorted(Comparator.comparingLong(each -> -each.getValue().bytes))
        .forEach(each -> bySize(table, each.getKey().label(), each.getValue()));
    return table.toString();
  }

  private String prefixes(Prefixes prefixes) {
    Table table = new Table("Prefix", "Keys", "Size", "Share");
    Tally others = new Tally();
    others.keys = total.keys;
    others.bytes = total.bytes;
    for (Map.Entry<Bytes, Tally> each : prefixes.largest(top)) {
      bySize(
          table,
          each.getKey().isEmpty() ? "(none)" : Text.quoted(each.getKey(), KEY_WIDTH),
          each.getValue());
      others.keys -= each.getValue().keys;
      others.bytes -= each.getValue().bytes;
    }
    if (others.keys > 0) {
      bySize(table, "(others)", others);
    }
    return table
        + (prefixes.isExact()
            ? ""
            : "There are too many prefixes to follow, so these are lower bounds.\n");
  }

  private String lifetimes() {
    Table table = new Table("TTL at " + Instant.ofEpochSecond(now / 1000), "Size", "Keys", "Share");
    byLifetime.forEach(
        (band, tally) ->
            table.add(
                tally.keys,
                band.label,
                Text.size(tally.bytes),
                Text.count(tally.keys),
                share(tally.keys, total.keys)));
    return table.toString();
  }

  private void bySize(Table table, String label, Tally tally) {
    table.add(
        tally.bytes,
        label,
        Text.count(tally.keys),
        Text.size(tally.bytes),
        share(tally.bytes, total.bytes));
  }

  private static String share(long part, long whole) {
    return String.format(Locale.ROOT, "%.1f%%", 100.0 * part / Math.max(1, whole));
  }
}
