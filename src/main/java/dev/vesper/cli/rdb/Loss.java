package dev.vesper.cli.rdb;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.TypeConversionException;

/** What a conversion may be told to drop. */
enum Loss {
  FIELD_TTLS,
  STREAM_METADATA,
  FUNCTIONS,
  MODULES,
  TRAILING_DATA,
  ALL;

  static Loss named(String name) {
    return Stream.of(values())
        .filter(loss -> loss.toString().equals(name))
        .findAny()
        .orElseThrow(
            () -> new TypeConversionException("'" + name + "' is not one of " + List.of(values())));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
