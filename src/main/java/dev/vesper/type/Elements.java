package dev.vesper.type;

import static java.util.Objects.requireNonNull;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * What sets, hashes and sorted sets have in common: distinct elements that can be walked, scanned
 * and picked at random. Elements that are read, and iterators, last until the next change.
 */
public abstract class Elements<E> implements Value, Iterable<E> {
  private static final int OVERHEAD = 32;

  protected abstract Store<E> store();

  /** Removes a member or a field, and tells whether it was there. */
  public abstract boolean remove(Bytes name);

  public final int size() {
    return store().size();
  }

  @Override
  public final Iterator<E> iterator() {
    return store().iterator();
  }

  /** Gives each member, or each name of a field, in any order. */
  public final void visitKeys(ByteSink sink) {
    store().visitKeys(sink);
  }

  /**
   * Visits about {@code count} elements, and returns the cursor to go on from, or 0 at the end. An
   * element that is there from a scan's start (cursor 0) to its end is visited.
   */
  public final long scan(long cursor, long count, Consumer<? super E> visitor) {
    return store().scan(cursor, count, visitor);
  }

  /** Any element of a value that has one, each as likely as the others. */
  public final E random(RandomGenerator random) {
    return store().random(random);
  }

  /** Like {@link #random}, for many picks in a row: a small value is decoded only once. */
  public final Supplier<E> picker(RandomGenerator random) {
    if (store().packed() == null) {
      return () -> random(random);
    }
    List<E> all = new ArrayList<>(size());
    forEach(all::add);
    return () -> all.get(random.nextInt(all.size()));
  }

  /** So many distinct elements at random, or all if there are no more than that. */
  public final List<E> sample(long count, RandomGenerator random) {
    int unseen = size();
    int wanted = (int) Math.min(count, unseen);
    if (wanted < unseen / 4 && store().packed() == null) {
      Set<E> picked = new LinkedHashSet<>();
      while (picked.size() < wanted) {
        picked.add(random(random));
      }
      return new ArrayList<>(picked);
    }
    List<E> picked = new ArrayList<>(wanted);
    for (Iterator<E> all = iterator(); picked.size() < wanted; unseen--) {
      E element = all.next();
      if (random.nextInt(unseen) < wanted - picked.size()) {
        picked.add(element);
      }
    }
    return picked;
  }

  @Override
  public final String encoding() {
    return store().encoding();
  }

  @Override
  public final boolean isVoid() {
    return size() == 0;
  }

  @Override
  public final long memoryUsage() {
    return OVERHEAD + store().memoryUsage();
  }

  @Override
  public final long unshared() {
    return store().packed() == null ? 0 : memoryUsage();
  }

  @Override
  public final long displaced() {
    return store().displaced();
  }

  @Override
  public final @Nullable Packing packing() {
    return store().packing();
  }

  @Override
  public final Bytes packed() {
    return requireNonNull(store().packed(), "the value is not packed");
  }
}
