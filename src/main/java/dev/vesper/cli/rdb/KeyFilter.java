package dev.vesper.cli.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.command.DataTypes;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.type.ValueType;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options that choose keys. A key must pass each option, by any of its values. */
final class KeyFilter {
  @Option(names = "--db", paramLabel = "N", split = ",", description = "Only these databases.")
  Set<Integer> databases = new HashSet<>();

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      split = ",",
      description = "Only these of ${bundle:types}.")
  Set<ValueType> types = new HashSet<>();

  private List<Bytes> patterns = List.of();

  @Option(
      names = {"--match", "--pattern"},
      paramLabel = "GLOB",
      description = "Only keys that match, as in KEYS. May be repeated.")
  void setPatterns(List<String> globs) {
    patterns = globs.stream().map(Bytes::ofUtf8).toList();
  }

  static ValueType typeNamed(DataTypes known, String name) {
    ValueType type = known.named(name);
    if (type == null) {
      throw new TypeConversionException("'" + name + "' is not " + typeNames(known, "or"));
    }
    return type;
  }

  /** As in a sentence, with the conjunction before the last. */
  static String typeNames(DataTypes known, String conjunction) {
    List<String> names = known.valueTypes().stream().map(ValueType::label).toList();
    int last = names.size() - 1;
    return String.join(", ", names.subList(0, last)) + " " + conjunction + " " + names.get(last);
  }

  boolean takesAll() {
    return databases.isEmpty() && types.isEmpty() && patterns.isEmpty();
  }

  boolean takes(RdbRecord.Entry entry) {
    return (databases.isEmpty() || databases.contains(entry.db()))
        && (types.isEmpty() || types.contains(entry.value().type()))
        && (patterns.isEmpty()
            || patterns.stream().anyMatch(glob -> Glob.matches(glob, entry.key())));
  }
}
