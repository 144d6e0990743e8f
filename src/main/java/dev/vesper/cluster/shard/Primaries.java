package dev.vesper.cluster.shard;

import dev.vesper.cluster.link.CopyStatus;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.cluster.link.Node;
import dev.vesper.cluster.map.Metadata;
import dev.vesper.cluster.map.Ownership;
import dev.vesper.cluster.map.ShardState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds the node that serves a shard, and knows which shards are about to have one again. */
public final class Primaries {
  private final Mesh mesh;
  private final Ownership ownership;
  private final List<Runnable> listeners = new ArrayList<>();

  /** For how many ticks each of these shards has had no primary that answers. */
  private final Map<String, Long> absences = new HashMap<>();

  private Set<String> awaited = Set.of();

  public Primaries(Mesh mesh, Ownership ownership) {
    this.mesh = mesh;
    this.ownership = ownership;
    ownership.onChange(this::review);
  }

  /** The id of the shard's primary, or null while it has none. */
  public static @Nullable String idOf(@Nullable Metadata metadata, String shard) {
    if (metadata == null) {
      return shard;
    }
    ShardState state = metadata.shards().get(shard);
    return state != null && state.hasPrimary() ? state.primary() : null;
  }

  /** Null if the shard has no primary that answers. */
  public @Nullable Node of(String shard) {
    return of(ownership.metadata(), shard);
  }

  /** The same by metadata that need not be the latest. A restart has ended a primary's office. */
  public @Nullable Node of(@Nullable Metadata metadata, String shard) {
    if (metadata == null) {
      return mesh.node(shard);
    }
    ShardState state = metadata.shards().get(shard);
    CopyStatus status = state == null ? null : mesh.copyStatus(state.primary());
    return state != null && status != null && status.process().equals(state.process())
        ? mesh.node(state.primary())
        : null;
  }

  /** Whether a command for this shard had better wait for the end of its failover. */
  public boolean isAwaited(String shard) {
    return awaited.contains(shard);
  }

  public boolean isAnyAwaited() {
    return !awaited.isEmpty();
  }

  /** The listener hears when a shard is no longer awaited. */
  public void onWaitOver(Runnable listener) {
    listeners.add(listener);
  }

  public void tick() {
    absences.replaceAll((shard, ticks) -> ticks + 1);
    review();
  }

  /** The nodes or the metadata have changed. */
  public void review() {
    Metadata metadata = ownership.metadata();
    if (metadata == null) {
      return;
    }
    List<String> lacking =
        metadata.map().owners().stream().filter(shard -> of(shard) == null).toList();
    absences.keySet().retainAll(lacking);
    lacking.forEach(shard -> absences.putIfAbsent(shard, 0L));
    Set<String> before = awaited;
    awaited =
        lacking.stream()
            .filter(shard -> absences.getOrDefault(shard, 0L) <= mesh.timeout())
            .collect(Collectors.toSet());
    if (!awaited.containsAll(before)) {
      listeners.forEach(Runnable::run);
    }
  }
}
