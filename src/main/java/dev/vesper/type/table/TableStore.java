package dev.vesper.type.table;

import dev.vesper.bytes.ByteSink;
import dev.vesper.type.Store;
import java.util.Iterator;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** A large encoding: one array for each element, in a hash table. */
public abstract class TableStore<E> implements Store<E> {
  protected final ElementTable table;

  protected TableStore(ElementTable table) {
    this.table = table;
  }

  protected abstract E decode(byte[] element);

  protected final Iterator<E> decoding(Iterator<byte[]> elements) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return elements.hasNext();
      }

      @Override
      public E next() {
        return decode(elements.next());
      }
    };
  }

  @Override
  public String encoding() {
    return "hashtable";
  }

  @Override
  public final int size() {
    return table.size();
  }

  @Override
  public long memoryUsage() {
    return table.memoryUsage();
  }

  @Override
  public long displaced() {
    return table.displaced();
  }

  @Override
  public final E random(RandomGenerator random) {
    return decode(table.random(random));
  }

  @Override
  public final void visitKeys(ByteSink sink) {
    table.visitKeys(sink);
  }

  @Override
  public final long scan(long cursor, long count, Consumer<? super E> visitor) {
    return table.scan(cursor, count, element -> visitor.accept(decode(element)));
  }

  @Override
  public Iterator<E> iterator() {
    return decoding(table.iterator());
  }
}
