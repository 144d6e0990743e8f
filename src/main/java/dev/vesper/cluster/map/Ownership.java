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

/** This node's slot map as it changes, and what it says of this node. For the storage thread. */
public final class Ownership {
  private static final Logger LOG = LoggerFactory.getLogger(Ownership.class);

  private final String id;
  private final int directPort;
  private final Function<NodeFile, Future<Void>> writer;
  private final List<Runnable> listeners = new ArrayList<>();
  private @Nullable SlotMap map;
  private @Nullable Transfer incoming;
  private BitSet owned = new BitSet();
  private BitSet frozen = new BitSet();

  /** A change that is on its way to the disk, where no later write may take it back. */
  private @Nullable SlotMap unpublished;

  /** The writer stores files in the order in which it gets them. */
  public Ownership(NodeFile stored, int directPort, Function<NodeFile, Future<Void>> writer) {
    this.id = stored.id();
    this.directPort = directPort;
    this.writer = writer;
    this.incoming = stored.incoming();
    this.map = stored.map();
    if (map != null) {
      owned = map.slotsOf(id);
    }
  }

  public String id() {
    return id;
  }

  /** Null until the node has joined a cluster. */
  public @Nullable SlotMap map() {
    return map;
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

  public void onChange(Runnable listener) {
    listeners.add(listener);
  }

  /** Takes the news of another map of the same cluster. */
  public void learn(SlotMap other) {
    SlotMap merged = map == null ? other : map.merge(other);
    if (!merged.equals(map)) {
      map = merged;
      owned = merged.slotsOf(id);
      store()
          .onFailure(cause -> LOG.warn("Could not store the slot map: {}.", Disk.describe(cause)));
      listeners.forEach(Runnable::run);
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

  public Future<Void> store() {
    SlotMap latest = map == null || unpublished == null ? map : map.merge(unpublished);
    return writer.apply(new NodeFile(id, directPort, latest, incoming));
  }
}
