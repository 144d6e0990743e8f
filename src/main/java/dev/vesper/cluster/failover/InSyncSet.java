package dev.vesper.cluster.failover;

import dev.vesper.cluster.map.ShardState;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A primary's rules for which copies its replies wait for, and which it asks Raft to count as in
 * sync.
 *
 * <p>Whichever copy Raft could elect must have every acknowledged write. So a copy is waited for
 * from before it is proposed, and until a version is committed that leaves it out.
 */
final class InSyncSet {
  private final String self;
  private final int fewest;
  private final int wanted;
  private final Predicate<Progress> isFailing;

  /** The copies that a proposal for the next version names. Only a version ends the doubt. */
  private final Set<String> proposed = new HashSet<>();

  private long version;

  InSyncSet(String self, int fewest, int wanted, Predicate<Progress> isFailing) {
    this.self = self;
    this.fewest = fewest;
    this.wanted = wanted;
    this.isFailing = isFailing;
  }

  /**
   * Whom replies wait for. A copy that has the stream up to {@code recent} may join at {@code end}.
   */
  List<Progress> awaited(ShardState state, Collection<Progress> others, long recent, long end) {
    if (state.version() != version) {
      version = state.version();
      proposed.clear();
    }
    List<Progress> awaited = new ArrayList<>();
    for (Progress copy : others) {
      boolean counts = state.inSync().contains(copy.node);
      if (counts || isFailing.test(copy)) {
        copy.awaitedFrom = Progress.NONE;
      } else if (copy.awaitedFrom == Progress.NONE
          && copy.hasScripts
          && copy.isLinked()
          && copy.offset >= recent) {
        copy.awaitedFrom = end;
      }
      if (counts || proposed.contains(copy.node) || copy.awaitedFrom != Progress.NONE) {
        awaited.add(copy);
      }
    }
    return awaited;
  }

  /**
   * The next version to propose, if any. It never has fewer copies than the minimum, or than now.
   */
  @Nullable ShardState next(ShardState state, List<Progress> awaited) {
    List<Progress> members =
        awaited.stream().filter(copy -> state.inSync().contains(copy.node)).toList();
    Stream<Progress> caughtUp =
        awaited.stream()
            .filter(copy -> copy.awaitedFrom != Progress.NONE && copy.offset >= copy.awaitedFrom);
    List<String> set = new ArrayList<>(List.of(self));
    Stream.concat(members.stream().filter(isFailing.negate()), caughtUp)
        .limit(wanted - 1L)
        .forEach(copy -> set.add(copy.node));
    // Of those that fail, the ones that may be back soonest stay.
    members.stream()
        .filter(copy -> !set.contains(copy.node))
        .sorted(Comparator.comparing((Progress copy) -> !copy.isLinked()))
        .limit(Math.max(0, fewest - set.size()))
        .toList()
        .forEach(copy -> set.add(copy.node));
    if (Set.copyOf(set).equals(Set.copyOf(state.inSync())) && set.containsAll(proposed)) {
      return null;
    }
    proposed.addAll(set);
    return state.withInSync(set);
  }

  /** Takes a spare in for a lost copy, and lets that go once enough others are in sync. */
  @Nullable ShardState nextCopies(
      ShardState state, Predicate<String> isLost, Supplier<List<String>> spares) {
    // The minimum can keep a lost copy in the set until its successor has caught up.
    long staying = state.inSync().stream().filter(isLost.negate()).count();
    if (state.copies().size() > wanted && staying >= wanted) {
      return state.withCopies(state.inSync());
    }
    List<String> taken =
        state.copies().stream().filter(isLost.negate()).count() < wanted ? spares.get() : List.of();
    return taken.isEmpty()
        ? null
        : state.withCopies(
            Stream.concat(state.copies().stream(), Stream.of(taken.get(0))).toList());
  }
}
