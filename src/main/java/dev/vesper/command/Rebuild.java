package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The commands that make a value under a key that does not exist, without its lifetime.
 *
 * <p>They come in steps of bounded work, so that the caller can stop between any two. A step may
 * have no command. The value must not change until the last is taken.
 */
public final class Rebuild implements Iterator<List<Effect>> {
  private record Stage(BooleanSupplier hasNext, Supplier<List<Effect>> next) {}

  /** About how much one step should carry. */
  public static final int MOST_BYTES = 256 << 10;

  private static final int MOST_WORDS = 1000;

  private final Bytes key;
  private final Deque<Stage> stages = new ArrayDeque<>();

  /** With no steps yet: {@link DataType#rebuild} adds them. */
  public Rebuild(Bytes key) {
    this.key = key;
  }

  public Bytes key() {
    return key;
  }

  @Override
  public boolean hasNext() {
    while (!stages.isEmpty() && !stages.getFirst().hasNext().getAsBoolean()) {
      stages.removeFirst();
    }
    return !stages.isEmpty();
  }

  @Override
  public List<Effect> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return stages.getFirst().next().get();
  }

  /** Adds one step. */
  public void once(Effect... commands) {
    forEach(List.of(List.of(commands)).iterator(), Function.identity());
  }

  /** Adds a step for each item. */
  public <T> void forEach(Iterator<T> items, Function<T, List<Effect>> step) {
    repeat(items::hasNext, () -> step.apply(items.next()));
  }

  /** Adds steps for as long as there are more. */
  public void repeat(BooleanSupplier more, Supplier<List<Effect>> step) {
    stages.add(new Stage(more, step));
  }

  /** Adds commands that each have the key, and then the words of many items. */
  public <T> void inBatches(String command, Iterable<T> items, Function<T, List<Bytes>> toWords) {
    Iterator<T> rest = items.iterator();
    repeat(rest::hasNext, () -> List.of(batch(command, rest, toWords)));
  }

  /** One such command, for as many of the items as make a step. */
  public <T> Effect batch(String command, Iterator<T> rest, Function<T, List<Bytes>> toWords) {
    Effect batch = Effect.of(command).and(key);
    long bytes = 0;
    while (rest.hasNext() && batch.words().size() < MOST_WORDS && bytes < MOST_BYTES) {
      for (Bytes word : toWords.apply(rest.next())) {
        batch.and(word);
        bytes += word.length();
      }
    }
    return batch;
  }
}
