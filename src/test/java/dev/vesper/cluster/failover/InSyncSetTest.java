package dev.vesper.cluster.failover;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.map.ShardState;
import dev.vesper.session.Origin;
import dev.vesper.testing.TestEngine;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class InSyncSetTest {
  private final Set<String> failing = new HashSet<>();
  private final InSyncSet set = new InSyncSet("a", 2, 3, copy -> failing.contains(copy.node));
  private final Progress b = linked("b");
  private final Progress c = linked("c");
  private ShardState state =
      ShardState.found("s", List.of("a", "b", "c")).withInSync(List.of("a", "b", "c"));

  private static Progress linked(String node) {
    Progress copy = new Progress(node, 0);
    copy.session = new TestEngine().parts().sessions().internal(Origin.SERVER, session -> {});
    copy.hasScripts = true;
    copy.offset = 100;
    return copy;
  }

  private List<Progress> awaited() {
    return set.awaited(state, List.of(b, c), 100, 150);
  }

  @Test
  void failingCopyIsWaitedForUntilItsRemovalIsCommitted() {
    failing.add("c");
    ShardState next = set.next(state, awaited());
    assertThat(next.inSync()).containsExactly("a", "b");
    assertThat(awaited()).contains(c);
    state = next;
    assertThat(awaited()).containsExactly(b);
  }

  @Test
  void setNeverGoesBelowTheMinimum() {
    failing.addAll(List.of("b", "c"));
    state = set.next(state, awaited());
    assertThat(state.inSync()).hasSize(2);
    assertThat(set.next(state, awaited())).isNull();
  }

  @Test
  void copyIsProposedOnlyOnceItHasAllFromBeforeRepliesWaitedForIt() {
    state = state.withInSync(List.of("a", "b"));
    assertThat(awaited()).contains(c);
    assertThat(set.next(state, awaited())).isNull();
    c.offset = 150;
    failing.add("b");
    assertThat(set.next(state, awaited()).inSync()).containsExactly("a", "c");
  }

  @Test
  void proposedCopyThatFailsIsWaitedForUntilAnotherVersionRulesItsProposalOut() {
    state = state.withInSync(List.of("a", "b"));
    c.offset = 150;
    assertThat(set.next(state, awaited()).inSync()).contains("c");
    failing.add("c");
    assertThat(awaited()).contains(c);
    state = set.next(state, awaited());
    assertThat(state.inSync()).containsExactly("a", "b");
    assertThat(awaited()).containsExactly(b);
  }

  @Test
  void spareStaysWhileTheLostCopyThatItReplacesStillCountsAsInSync() {
    state = set.nextCopies(state, "c"::equals, () -> List.of("d"));
    assertThat(state.copies()).contains("d");
    assertThat(set.nextCopies(state, "c"::equals, List::of)).isNull();
  }

  @Test
  void spareIsTakenInForALostCopyWhichGoesOnceThatIsInSync() {
    assertThat(set.nextCopies(state, node -> false, () -> List.of("d"))).isNull();
    state =
        set.nextCopies(state.withInSync(List.of("a", "b")), "c"::equals, () -> List.of("d", "e"));
    assertThat(set.nextCopies(state, "c"::equals, () -> List.of("e"))).isNull();
    state = state.withInSync(List.of("a", "b", "d"));
    assertThat(set.nextCopies(state, "c"::equals, List::of).copies())
        .containsExactly("a", "b", "d");
  }
}
