package dev.vesper.cluster.map;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ChangeTest {
  private final SlotMap map = SlotMap.found("cluster", List.of("a", "c"), null);
  private final ShardState first = ShardState.found("a", List.of("a", "b"));
  private Metadata metadata =
      Metadata.found(
          map, List.of(first, ShardState.found("c", List.of("c", "d"))), List.of("a", "b", "c"));

  /** As it comes out of the log. */
  private boolean applies(Change change) {
    Metadata before = metadata;
    metadata = Change.fromJson(new JsonObject(change.toJson().encode())).applyTo(before);
    assertThat(Metadata.fromJson(new JsonObject(metadata.toJson().encode()))).isEqualTo(metadata);
    return metadata.revision() > before.revision();
  }

  @Test
  void onlyTheFirstProposalForAVersionCounts() {
    assertThat(applies(new Change.SetShard(first.promoting("a", "run")))).isTrue();
    assertThat(applies(new Change.SetShard(first.promoting("b", "run")))).isFalse();
    assertThat(metadata.shards().get("a").primary()).isEqualTo("a");
  }

  @Test
  void nodeKeepsOneShardAndSlotsKeepTheirs() {
    assertThat(applies(new Change.SetShard(first.withCopies(List.of("a", "d"))))).isFalse();
    assertThat(applies(new Change.SetShard(first.withCopies(List.of("b"))))).isFalse();
    assertThat(applies(new Change.SetMap(map.planFor(List.of("a", "unknown")), Map.of())))
        .isFalse();
  }

  @Test
  void slotsChangeHandsOnceAndOnlyUnderTheEpochsThatBeganTheTransfer() {
    Change handover =
        new Change.SetMap(map.handOver(Slots.parse("0"), "c"), Map.of("a", 1L, "c", 1L));
    assertThat(applies(handover)).isTrue();
    assertThat(applies(new Change.SetMap(metadata.map().handOver(Slots.parse("0"), "a"), Map.of())))
        .isTrue();
    assertThat(applies(handover)).isFalse();

    applies(new Change.SetShard(metadata.shards().get("c").fenced()));
    assertThat(
            applies(
                new Change.SetMap(
                    metadata.map().handOver(Slots.parse("1"), "c"), Map.of("a", 1L, "c", 1L))))
        .isFalse();
  }

  @Test
  void laterSharedValueWinsInAnyOrder() {
    assertThat(applies(new Change.Share(Map.of("user", new SharedValue(2, 20, "new"))))).isTrue();
    assertThat(applies(new Change.Share(Map.of("user", new SharedValue(2, 10, "old"))))).isFalse();
  }
}
