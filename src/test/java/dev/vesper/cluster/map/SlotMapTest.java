package dev.vesper.cluster.map;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.testing.RunningServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlotMapTest {
  @ParameterizedTest
  @CsvSource({
    "123456789, 12739",
    "foo, 12182",
    "{user1000}.following, 3443",
    "{user1000}.followers, 3443",
    "foo{}{bar}, 8363",
    "foo{{bar}}zap, 4015",
    "foo{bar}{zap}, 5061",
    "'', 0"
  })
  void keysHaveRedisClustersSlots(String key, int slot) {
    assertThat(Slots.of(Bytes.of(key))).isEqualTo(slot);
  }

  @Test
  void planIsEvenAndMovesNoMoreThanItMust() {
    SlotMap map = SlotMap.found("c", List.of("a", "b", "c"), null);
    assertThat(map.misplaced().isEmpty()).isTrue();
    assertThat(Slots.format(map.slotsOf("b"))).isEqualTo("5462-10922");
    SlotMap grown = map.planFor(List.of("a", "b", "c", "d"));
    assertThat(grown.misplaced()).isEqualTo(grown.plannedFor("d"));
    assertThat(grown.members())
        .allMatch(node -> grown.plannedFor(node).cardinality() == 4096)
        .hasSize(4);
    assertThat(map.planFor(List.of("a", "c")).misplaced()).isEqualTo(map.slotsOf("b"));
    assertThat(map.planFor(List.of("c", "b", "a")).misplaced().isEmpty()).isTrue();
  }

  @Test
  void nodeThatBringsDataBeginsWithAllSlots() {
    SlotMap map = SlotMap.found("c", List.of("a", "b"), "b");
    assertThat(map.owners()).containsExactly("b");
    assertThat(map.plannedFor("a").cardinality()).isEqualTo(8192);
  }

  @Test
  void noSlotHasTwoOwnersInWhateverOrderNodesHearOfHandovers() {
    Random random = new Random(1);
    List<String> nodes = List.of("a", "b", "c", "d");
    List<SlotMap> views = new ArrayList<>(Collections.nCopies(4, SlotMap.found("c", nodes, null)));
    for (int step = 0; step < 200; step++) {
      int one = random.nextInt(4);
      int other = random.nextInt(4);
      SlotMap view = views.get(one);
      BitSet some = view.slotsOf(nodes.get(one));
      some.clear(0, random.nextInt(Slots.COUNT));
      views.set(
          one,
          random.nextBoolean()
              ? view.handOver(some, nodes.get(other))
              : view.merge(SlotMap.fromJson(views.get(other).toJson())));
      BitSet claimed = new BitSet();
      for (int node = 0; node < 4; node++) {
        BitSet own = views.get(node).slotsOf(nodes.get(node));
        assertThat(claimed.intersects(own)).isFalse();
        claimed.or(own);
      }
    }
    SlotMap all = views.stream().reduce(SlotMap::merge).orElseThrow();
    assertThat(views).allMatch(view -> view.merge(all).equals(all) && all.merge(view).equals(all));
  }

  @Test
  void fileOfFormatOneOpens(@TempDir Path dir) throws IOException {
    String id = "ab".repeat(20);
    Files.writeString(
        dir.resolve("cluster.json"),
        """
        {"format": 1, "id": "%s", "directPort": 7000,
         "map": {"cluster": "c",
           "owners": [{"node": "x", "version": 2, "slots": "0-9,11"}, {"node": "y", "version": 1, "slots": "10,12-16383"}],
           "plan": [{"node": "x", "version": 3, "slots": "0-16383"}]},
         "incoming": {"id": "t", "source": "y", "slots": "10"}}
        """
            .formatted(id));
    Config config = RunningServer.config(dir, "cluster-enabled", "yes");
    NodeFile file = NodeFile.read(config);
    assertThat(
            List.of(
                file.id(),
                file.directPort(),
                file.map().owner(11),
                file.map().version(10),
                file.map().plannedOwner(10)))
        .isEqualTo(List.of(id, 7000, "x", 1L, "x"));
    assertThat(file.incoming()).isEqualTo(new Transfer("t", "y", Slots.parse("10")));
    file.write(new Disk(), NodeFile.path(config));
    assertThat(NodeFile.read(config)).isEqualTo(file);
  }

  @Test
  void damagedFileStopsTheStart(@TempDir Path dir) throws IOException {
    Files.writeString(dir.resolve("cluster.json"), "{\"format\": 1, \"id");
    assertThatThrownBy(() -> NodeFile.read(RunningServer.config(dir, "cluster-enabled", "yes")))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("cluster.json");
  }
}
