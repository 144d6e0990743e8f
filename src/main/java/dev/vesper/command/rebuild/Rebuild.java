package dev.vesper.command.rebuild;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.Effect;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.set.SetValue;
import dev.vesper.type.stream.StreamValue;
import dev.vesper.type.string.StringValue;
import dev.vesper.type.zset.SortedSetValue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The commands that make a value under a key that does not exist, without its lifetime.
 *
 * <p>They come in steps of bounded work, so that the caller can stop between any two. A step may
 * have no command. The value must not change until the last is taken.
 */
public final class Rebuild implements Iterator<List<Effect>> {
  private record Stage(BooleanSupplier hasNext, Supplier<List<Effect>> next) {}

  private static final int MOST_WORDS = 1000;
  private static final int MOST_BYTES = 256 << 10;

  private final Bytes key;
  private final Deque<Stage> stages = new ArrayDeque<>();

  private Rebuild(Bytes key) {
    this.key = key;
  }

  public static Rebuild of(Bytes key, Value value) {
    Rebuild steps = new Rebuild(key);
    switch (value.type()) {
      case STRING -> steps.string(((StringValue) value).bytes());
      case LIST -> steps.inBatches("RPUSH", (ListValue) value, List::of);
      case SET -> steps.inBatches("SADD", (SetValue) value, List::of);
      case SORTED_SET ->
          steps.inBatches(
              "ZADD",
              (SortedSetValue) value,
              each -> List.of(Doubles.format(each.score()), each.member()));
      case HASH -> steps.hash((HashValue) value);
      case STREAM -> new StreamRebuild(steps, key, (StreamValue) value).plan();
    }
    return steps;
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

  void once(Effect... commands) {
    forEach(List.of(List.of(commands)).iterator(), Function.identity());
  }

  <T> void forEach(Iterator<T> items, Function<T, List<Effect>> step) {
    repeat(items::hasNext, () -> step.apply(items.next()));
  }

  void repeat(BooleanSupplier more, Supplier<List<Effect>> step) {
    stages.add(new Stage(more, step));
  }

  /** The last byte goes first, so that the string has its length at once and never has to grow. */
  private void string(Bytes bytes) {
    if (bytes.length() <= MOST_BYTES) {
      once(Effect.of("SET").and(key).and(bytes));
      return;
    }
    int last = bytes.length() - 1;
    once(range(bytes, last));
    forEach(
        IntStream.rangeClosed(0, last / MOST_BYTES).iterator(),
        piece -> List.of(range(bytes, piece * MOST_BYTES)));
  }

  private Effect range(Bytes bytes, int from) {
    int to = from + Math.min(MOST_BYTES, bytes.length() - from);
    return Effect.of("SETRANGE").and(key).and(from).and(bytes.slice(from, to));
  }

  private void hash(HashValue hash) {
    Iterator<HashField> rest = hash.iterator();
    repeat(
        rest::hasNext,
        () -> {
          List<Effect> commands = new ArrayList<>();
          Effect set =
              batch(
                  "HSET",
                  rest,
                  field -> {
                    if (field.expireAt() != Value.NEVER) {
                      commands.add(lifetime(field));
                    }
                    return List.of(field.name(), field.value());
                  });
          commands.add(0, set);
          return commands;
        });
  }

  private Effect lifetime(HashField field) {
    return Effect.of("HPEXPIREAT")
        .and(key)
        .and(field.expireAt())
        .and("FIELDS")
        .and(1)
        .and(field.name());
  }

  private <T> void inBatches(String command, Iterable<T> items, Function<T, List<Bytes>> toWords) {
    Iterator<T> rest = items.iterator();
    repeat(rest::hasNext, () -> List.of(batch(command, rest, toWords)));
  }

  private <T> Effect batch(String command, Iterator<T> rest, Function<T, List<Bytes>> toWords) {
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
