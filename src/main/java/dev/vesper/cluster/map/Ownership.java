package dev.vesper.cluster.map;

import dev.vesper.persistence.disk.Disk;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's slot map and metadata as they change, and what they say of this node. For the storage
 * thread.
 *
 * <p>Slots belong to shards. Without replicas a shard is one node, and has its id.
 */
public final class Ownership {
  private static final Logger LOG = LoggerFactory.getLogger(Ownership.class);

  private final String id;
  private final int directPort;
  private final Function<NodeFile, Future<Void>> writer;
  private final List<Runnable> listeners = new ArrayList<>();
  private Runnable onStored = () -> {};
  private @Nullable SlotMap map;
  private @Nullable Metadata metadata;
  private @Nullable Metadata storedMetadata;
  private @Nullable ShardState shardState;
  private @Nullable Transfer incoming;
  private BitSet owned = new BitSet();
  private BitSet frozen = new BitSet();
  private boolean oneShard;
  private boolean hasVoted;

  /** A change that is on its way to the disk, where no later write may take it back. */
  private @Nullable SlotMap unpublished;

  private @Nullable Metadata founded;

  /** The writer stores files in the order in which it gets them. */
  public Ownership(NodeFile stored, int directPort, Function<NodeFile, Future<Void>> writer) {
    this.id = stored.id();
    this.directPort = directPort;
    this.writer = writer;
    this.incoming = stored.incoming();
    this.map = stored.map();
    this.metadata = stored.metadata();
    this.storedMetadata = metadata;
    this.hasVoted = stored.hasVoted();
    derive();
  }

  /** This node's. */
  public String id() {
    return id;
  }

  /**
   * The id of the shard that this node keeps. It is empty for a replicated cluster's spare node.
   */
  public String shard() {
    return metadata == null ? id : shardState == null ? "" : shardState.id();
  }

  /** Null until the node has joined a cluster. */
  public @Nullable SlotMap map() {
    return map;
  }

  /** Null unless the cluster is replicated. */
  public @Nullable Metadata metadata() {
    return metadata;
  }

  /** Null unless this node is a copy of a replicated shard. */
  public @Nullable ShardState shardState() {
    return shardState;
  }

  /** Zero without replicas. */
  public long epoch(String shard) {
    return metadata == null ? 0 : metadata.epoch(shard);
  }

  /** Whether a restart would know of this shard's epoch. */
  public boolean hasStored(ShardState state) {
    return storedMetadata != null && storedMetadata.epoch(state.id()) >= state.epoch();
  }

  /** Whether all slots are one shard's, and are to stay there. */
  public boolean hasOneShard() {
    return oneShard;
  }

  public boolean owns(int slot) {
    return owned.get(slot);
  }

  public boolean ownsAny() {
    return !owned.isEmpty();
  }

  /** The slots that are in the last moment of their handover, and on which nothing may run. */
  public BitSet frozen() {
    return frozen;
  }

  public void freeze(BitSet slots) {
    frozen = slots;
  }

  public @Nullable Transfer incoming() {
    return incoming;
  }

  public Future<Void> setIncoming(@Nullable Transfer transfer) {
    incoming = transfer;
    return store();
  }

  /** Records that the node has a Raft log. */
  public Future<Void> markAsVoter() {
    hasVoted = true;
    return store();
  }

  public void onChange(Runnable listener) {
    listeners.add(listener);
  }

  /** The listener hears that {@link #hasStored} may have another answer. */
  public void onStored(Runnable listener) {
    onStored = listener;
  }

  /** Takes the news of another map of the same cluster. With replicas only metadata has any. */
  public void learn(SlotMap other) {
    SlotMap merged = map == null ? other : map.merge(other);
    if (metadata == null && !merged.equals(map)) {
      map = merged;
      changed();
    }
  }

  public void learn(Metadata other) {
    if (metadata == null || other.revision() > metadata.revision()) {
      metadata = other;
      map = other.map();
      changed();
    }
  }

  private void changed() {
    derive();
    store().onFailure(cause -> LOG.warn("Could not store the slot map: {}.", Disk.describe(cause)));
    listeners.forEach(Runnable::run);
  }

  private void derive() {
    shardState = metadata == null ? null : metadata.shardOf(id);
    if (map != null) {
      owned = map.slotsOf(shard());
      oneShard = map.members().size() == 1;
    }
  }

  /**
   * Makes a change of this node's own, which nobody hears of before it is on the disk. After a
   * failure it may or may not be there, so the caller must try again.
   */
  public Future<Void> commit(SlotMap changed) {
    unpublished = unpublished == null ? changed : unpublished.merge(changed);
    return store().onSuccess(stored -> learn(changed));
  }

  /** The same for a cluster's first metadata. Whichever was given first counts. */
  public Future<Void> commit(Metadata first) {
    Metadata kept = founded == null ? first : founded;
    founded = kept;
    return store().onSuccess(stored -> learn(kept));
  }

  public Future<Void> store() {
    SlotMap latest = map == null || unpublished == null ? map : map.merge(unpublished);
    Metadata written = metadata == null ? founded : metadata;
    return writer
        .apply(new NodeFile(id, directPort, latest, incoming, written, hasVoted))
        .onSuccess(
            stored -> {
              storedMetadata = written;
              onStored.run();
            });
  }
}
