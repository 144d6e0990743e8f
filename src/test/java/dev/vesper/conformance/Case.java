package dev.vesper.conformance;

import java.util.List;
import java.util.Optional;

/** A behaviour, and the steps that show it. The fixture is the steps at the top of its file. */
record Case(String name, List<Mark> marks, List<Step> fixture, List<Step> steps) {
  enum Kind {
    SINCE,
    BEFORE,
    VESPER,
    ALONE
  }

  /** A line such as {@code @since 7.4: fields have no lifetimes before}. */
  record Mark(Kind kind, List<String> arguments, String reason) {
    boolean excludes(Version redis) {
      return switch (kind) {
        case SINCE -> redis.isBefore(Version.parse(arguments.get(0)));
        case BEFORE -> !redis.isBefore(Version.parse(arguments.get(0)));
        case VESPER -> true;
        case ALONE -> false;
      };
    }
  }

  /** Why the case does not hold on this Redis, if it does not. */
  Optional<String> reasonToSkip(Version redis) {
    return marks.stream().filter(mark -> mark.excludes(redis)).map(Mark::reason).findFirst();
  }

  /** The settings of the case's own server, if it needs one: names and values in turn. */
  Optional<List<String>> ownServer() {
    return marks.stream()
        .filter(mark -> mark.kind() == Kind.ALONE)
        .map(Mark::arguments)
        .reduce((ofFile, ofCase) -> ofCase);
  }
}
