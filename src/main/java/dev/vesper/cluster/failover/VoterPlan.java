package dev.vesper.cluster.failover;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Chooses the voters, one change at a time.
 *
 * <p>A node with a new disk has a new id, so no vote is ever forgotten. It has to take the seat of
 * the lost one without being asked, or the next failure would leave no majority.
 */
final class VoterPlan {
  private static final int FEWEST = 3;
  private static final int MOST = 5;

  private VoterPlan() {}

  static int sizeFor(int nodes) {
    return nodes >= MOST ? MOST : FEWEST;
  }

  /** The candidates are up, and the best come first. A lost voter keeps no copy any more. */
  static List<String> next(List<String> voters, List<String> candidates, Predicate<String> isLost) {
    List<String> fresh = candidates.stream().filter(node -> !voters.contains(node)).toList();
    Optional<String> lost = voters.stream().filter(isLost).findFirst();
    List<String> next = new ArrayList<>(voters);
    if (lost.isPresent() && (!fresh.isEmpty() || voters.size() > FEWEST)) {
      next.remove(lost.get());
    }
    if (!fresh.isEmpty()
        && next.size() < Math.max(voters.size(), sizeFor(next.size() + fresh.size()))) {
      next.add(fresh.get(0));
    }
    Collections.sort(next);
    return next;
  }
}
