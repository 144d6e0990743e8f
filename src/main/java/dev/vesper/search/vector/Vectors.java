package dev.vesper.search.vector;

import dev.vesper.search.schema.VectorSpec;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The vectors of one field, each in a numbered slot, and for HNSW the graph over them. */
public final class Vectors {
  private static final int SLOT_BYTES = 20;

  private final Space space;
  private final LongConsumer memory;
  private final @Nullable Graph graph;
  private @Nullable Object[] vectors = {};

  /** A used slot's document, or a free one's next free slot. */
  private int[] owners = {};

  private int end;
  private int free = -1;
  private int size;

  public Vectors(VectorSpec spec, LongConsumer memory) {
    this.space = new Space(spec);
    this.memory = memory;
    this.graph =
        spec.algorithm() == VectorSpec.Algorithm.HNSW ? new Graph(this, spec, memory) : null;
  }

  /** Returns its slot. */
  public int add(int doc, Object vector) {
    int slot = free;
    if (slot >= 0) {
      free = owners[slot];
    } else {
      if (end == vectors.length) {
        int capacity = end + end / 2 + 16;
        memory.accept((long) SLOT_BYTES * (capacity - end));
        vectors = Arrays.copyOf(vectors, capacity);
        owners = Arrays.copyOf(owners, capacity);
      }
      slot = end++;
    }
    memory.accept(16L + space.spec().bytes());
    vectors[slot] = vector;
    owners[slot] = doc;
    size++;
    if (graph != null) {
      graph.add(slot, vectors.length);
    }
    return slot;
  }

  public void remove(int slot) {
    memory.accept(-16L - space.spec().bytes());
    vectors[slot] = null;
    owners[slot] = free;
    free = slot;
    size--;
    if (graph != null) {
      graph.remove(slot);
    }
  }

  public Space space() {
    return space;
  }

  public int size() {
    return size;
  }

  public int doc(int slot) {
    return owners[slot];
  }

  public double distance(Object query, int slot) {
    return space.distance(query, at(slot));
  }

  Object at(int slot) {
    return Objects.requireNonNull(vectors[slot]);
  }

  /** Begins to look for so many near vectors of documents that are wanted. Null without a graph. */
  public @Nullable Walk walk(Object query, int ef, IntPredicate wanted) {
    return graph == null || size == 0
        ? null
        : graph.walk(query, ef, slot -> wanted.test(owners[slot]));
  }
}
