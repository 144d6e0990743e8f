package dev.vesper.type.pack;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.type.Store;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.random.RandomGenerator;

/** A listpack in which each element takes the same number of entries, its key being the first. */
public abstract class PackedStore<E> implements Store<E> {
  protected final ListPack pack;
  protected final int stride;

  protected PackedStore(ListPack pack, int stride) {
    this.pack = pack;
    this.stride = stride;
  }

  protected abstract E elementAt(int position);

  protected final int find(Bytes key) {
    return pack.find(key, stride);
  }

  public final boolean remove(Bytes key) {
    int position = find(key);
    if (position != ListPack.NOT_FOUND) {
      pack.remove(position, stride);
    }
    return position != ListPack.NOT_FOUND;
  }

  @Override
  public String encoding() {
    return "listpack";
  }

  @Override
  public final int size() {
    return pack.size() / stride;
  }

  @Override
  public final long memoryUsage() {
    return pack.memoryUsage();
  }

  @Override
  public final E random(RandomGenerator random) {
    return elementAt(pack.seek(random.nextInt(size()) * stride));
  }

  @Override
  public final void visitKeys(ByteSink sink) {
    pack.visit(ListPack.FIRST, size(), stride, sink);
  }

  @Override
  public final Bytes packed() {
    return pack.bytes();
  }

  @Override
  public final Iterator<E> iterator() {
    return range(0, size(), false);
  }

  /** The elements with indexes from {@code from} up to, but not including, {@code to}. */
  public final Iterator<E> range(int from, int to, boolean reverse) {
    return new Iterator<>() {
      private int remaining = to - from;
      private int position = pack.seek((reverse ? to : from) * stride);

      @Override
      public boolean hasNext() {
        return remaining > 0;
      }

      @Override
      public E next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        remaining--;
        int before = position;
        position = pack.skip(position, reverse ? -stride : stride);
        return elementAt(reverse ? position : before);
      }
    };
  }
}
