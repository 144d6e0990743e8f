package dev.vesper.cli.rdb;

import dev.vesper.command.DataTypes;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.TypeConversionException;

/** What a conversion may be told to drop. */
record Loss(String name) {
  static final Loss FUNCTIONS = new Loss("functions");
  static final Loss MODULES = new Loss("modules");
  static final Loss TRAILING_DATA = new Loss("trailing-data");
  static final Loss ALL = new Loss("all");

  /** Those that the types declare, and then the file's own. */
  static List<Loss> all(DataTypes types) {
    Stream<Loss> declared =
        types.all().stream()
            .flatMap(type -> type.format().losses().stream())
            .map(loss -> new Loss(loss.option()));
    return Stream.concat(declared, Stream.of(FUNCTIONS, MODULES, TRAILING_DATA, ALL))
        .distinct()
        .toList();
  }

  static Loss named(DataTypes types, String name) {
    Loss loss = new Loss(name);
    if (!all(types).contains(loss)) {
      throw new TypeConversionException("'" + name + "' is not one of " + all(types));
    }
    return loss;
  }

  @Override
  public String toString() {
    return name;
  }
}
