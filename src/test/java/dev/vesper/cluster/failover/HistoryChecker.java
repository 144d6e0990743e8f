package dev.vesper.cluster.failover;

import dev.vesper.cluster.failover.Operation.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds what no single server could have done. It needs no search, as each value is written once:
 * lists and counters show their own order, and registers have Gibbons and Korach's zones.
 */
final class HistoryChecker {
  private final List<String> violations = new ArrayList<>();

  List<String> violations() {
    return violations;
  }

  /** The operations on one list, and what it holds in the end. */
  void checkList(List<Operation> history, List<String> tokens) {
    Map<String, Long> places = new HashMap<>();
    for (String token : tokens) {
      require(places.putIfAbsent(token, places.size() + 1L) == null, "a doubled write", token);
    }
    Map<String, Operation> appends = byArgument(history, Kind.APPEND);
    tokens.forEach(token -> require(appends.containsKey(token), "a refused write ran", token));
    List<Operation> placed = new ArrayList<>();
    for (Operation each : history) {
      String token = each.kind() == Kind.APPEND ? each.argument() : each.result();
      Long place = token == null ? Long.valueOf(0) : places.get(token);
      if (each.kind() == Kind.APPEND && each.isDone()) {
        require(String.valueOf(place).equals(each.result()), "a lost write", each);
      } else if (each.isDone()) {
        require(place != null, "a read of a write that was lost", each);
      }
      if (place != null && (each.isDone() || each.kind() == Kind.APPEND)) {
        placed.add(each);
      }
    }
    checkOrder(
        placed,
        each ->
            each.kind() == Kind.APPEND
                ? 2 * places.get(each.argument())
                : 2 * (each.result() == null ? 0 : places.get(each.result())) + 1);
  }

  /** The history ends with a count. */
  void checkCounter(List<Operation> history) {
    List<Operation> done = history.stream().filter(Operation::isDone).toList();
    ToLongFunction<Operation> value =
        each -> each.result() == null ? 0 : Long.parseLong(each.result());
    long[] starts =
        history.stream()
            .filter(each -> each.kind() == Kind.INCREMENT && each.mayHaveRun())
            .mapToLong(Operation::start)
            .sorted()
            .toArray();
    Set<String> results = new HashSet<>();
    for (Operation each : done) {
      int count = (int) value.applyAsLong(each);
      require(each.kind() == Kind.COUNT || results.add(each.result()), "a lost write", each);
      require(
          count == 0 || (count <= starts.length && starts[count - 1] < each.end()),
          "a doubled write",
          each);
    }
    checkOrder(done, each -> 2 * value.applyAsLong(each) + (each.kind() == Kind.COUNT ? 1 : 0));
  }

  /** None that has a later place in the order may have ended before another began. */
  private void checkOrder(List<Operation> operations, ToLongFunction<Operation> place) {
    List<Operation> byEnd =
        operations.stream().sorted(Comparator.comparingLong(Operation::end)).toList();
    Operation latest = null;
    int ended = 0;
    for (Operation each :
        operations.stream().sorted(Comparator.comparingLong(Operation::start)).toList()) {
      for (; byEnd.get(ended).end() < each.start(); ended++) {
        if (latest == null || place.applyAsLong(byEnd.get(ended)) > place.applyAsLong(latest)) {
          latest = byEnd.get(ended);
        }
      }
      boolean reads = each.kind() == Kind.LAST || each.kind() == Kind.COUNT;
      if (latest != null && place.applyAsLong(latest) > place.applyAsLong(each)) {
        violations.add((reads ? "a stale read: " : "a lost write: ") + each + " after " + latest);
      }
    }
  }

  /**
   * The value must be the register's from the earliest end to the latest start of its operations.
   */
  private record Zone(String value, long firstEnd, long lastStart) {
    boolean isForward() {
      return firstEnd < lastStart;
    }
  }

  /** The history ends with a read. */
  void checkRegister(List<Operation> history) {
    Map<String, Operation> writes = byArgument(history, Kind.WRITE);
    Map<String, Zone> zones = new HashMap<>();
    zones.put(null, new Zone(null, -1, -1));
    writes.forEach((value, write) -> zones.put(value, new Zone(value, write.end(), write.start())));
    for (Operation read : history) {
      if (read.kind() == Kind.READ && read.isDone()) {
        Operation write = writes.get(read.result());
        require(
            read.result() == null || (write != null && write.start() < read.end()),
            "a refused write ran",
            read);
        zones.computeIfPresent(
            read.result(),
            (value, zone) ->
                new Zone(
                    value,
                    Math.min(zone.firstEnd(), read.end()),
                    Math.max(zone.lastStart(), read.start())));
      }
    }
    TreeMap<Long, Zone> forward = new TreeMap<>();
    zones.values().stream()
        .filter(Zone::isForward)
        .forEach(zone -> forward.put(zone.firstEnd(), zone));
    for (Zone zone : zones.values()) {
      Map.Entry<Long, Zone> before =
          forward.lowerEntry(Math.min(zone.firstEnd(), zone.lastStart()));
      require(
          before == null || before.getValue().lastStart() < zone.firstEnd(),
          "a stale read",
          before == null ? "" : before.getValue() + " around " + zone);
    }
  }

  /** The operations on one queue, and what is left in it. */
  void checkQueue(List<Operation> history, List<String> left) {
    Map<String, Operation> pushes = byArgument(history, Kind.PUSH);
    Set<String> found = new HashSet<>();
    Stream.concat(
            history.stream()
                .filter(each -> each.kind() == Kind.POP && each.result() != null)
                .map(Operation::result),
            left.stream())
        .forEach(
            token -> {
              require(found.add(token), "a doubled write", token);
              require(pushes.containsKey(token), "a refused write ran", token);
            });
    List<Operation> missing =
        pushes.values().stream()
            .filter(each -> each.isDone() && !found.contains(each.argument()))
            .toList();
    long unknownPops =
        history.stream()
            .filter(each -> each.kind() == Kind.POP && each.outcome() == Operation.Outcome.UNKNOWN)
            .count();
    require(missing.size() <= unknownPops, "a lost write", missing.stream().limit(3).toList());
  }

  private static Map<String, Operation> byArgument(List<Operation> history, Kind kind) {
    return history.stream()
        .filter(each -> each.kind() == kind && each.mayHaveRun())
        .collect(Collectors.toMap(Operation::argument, each -> each));
  }

  private void require(boolean holds, String violation, Object evidence) {
    if (!holds) {
      violations.add(violation + ": " + evidence);
    }
  }
}
