package dev.vesper.cluster.raft;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.map.Change;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.ShardState;
import dev.vesper.cluster.map.SharedValue;
import dev.vesper.cluster.map.SlotMap;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.testing.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RaftNodeTest {
  private final Map<String, RaftNode> nodes = new ConcurrentHashMap<>();
  private final Map<String, Metadata> committed = new ConcurrentHashMap<>();
  private final Metadata first =
      Metadata.found(
          SlotMap.found("cluster", List.of("a"), null),
          List.of(ShardState.found("a", List.of("a"))),
          List.of("a", "b", "c"));

  @TempDir Path root;

  @AfterEach
  void stop() throws IOException {
    for (String id : List.copyOf(nodes.keySet())) {
      nodes.remove(id).close();
    }
  }

  private void start(String id) throws IOException {
    Transport transport =
        (to, method, request) -> {
          RaftNode other = nodes.get(to);
          return other == null
              ? CompletableFuture.failedFuture(new IOException("down"))
              : other.answer(method, request);
        };
    nodes.put(
        id,
        RaftNode.start(
            new Disk(),
            root.resolve(id),
            id,
            first,
            transport,
            metadata -> committed.put(id, metadata)));
  }

  /** On whichever is the leader, again until it works. */
  private void lead(Function<RaftNode, CompletableFuture<Void>> action) {
    Await.until(
        "a leader",
        () ->
            nodes.values().stream()
                .filter(RaftNode::isLeader)
                .anyMatch(
                    leader -> action.apply(leader).handle((done, cause) -> cause == null).join()));
  }

  private void share(int time) {
    lead(
        leader ->
            leader.submit(
                new Change.Share(Map.of("user", new SharedValue(2, time, "text"))), first));
  }

  private long revisionAt(String id) {
    return committed.getOrDefault(id, first).revision();
  }

  @Test
  void newVoterGetsASnapshotAndAllComeBackFromTheirFiles() throws IOException {
    start("a");
    start("b");
    int count = 3 * RaftNode.SNAPSHOT_EVERY;
    IntStream.rangeClosed(1, count).forEach(this::share);

    start("d");
    lead(
        leader ->
            leader.voters().contains("d")
                ? CompletableFuture.completedFuture(null)
                : leader.setVoters(first.voters(), List.of("a", "b", "d")));
    Await.until("the newcomer", () -> revisionAt("d") == count);

    stop();
    committed.clear();
    start("b");
    start("d");
    share(count + 1);
    Await.until("both", () -> revisionAt("b") == count + 1 && revisionAt("d") == count + 1);
    assertThat(nodes.get("d").voters()).containsExactly("a", "b", "d");
    try (Stream<Path> files = Files.walk(root.resolve("d"))) {
      assertThat(files.map(file -> file.getFileName().toString()))
          .anyMatch(name -> name.startsWith("snapshot."));
    }
  }
}
