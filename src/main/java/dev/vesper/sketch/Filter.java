package dev.vesper.sketch;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.memory.Meter;
import dev.vesper.memory.OverBudgetException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A Bloom or a cuckoo filter: a chain of arrays, to which it adds one when it is full.
 *
 * <p>SCANDUMP gives a header, and then the arrays in chunks. A cursor is 1 after the header, and
 * then one more than the number of bytes that have been given.
 */
public abstract class Filter extends Sketch {
  /** What came of adding an item. */
  public enum Outcome {
    ADDED,
    PRESENT,
    FULL,
    /** It needs another array, which is past a limit or finds no room. */
    CANNOT_GROW
  }

  /**
   * A piece of the arrays.
   *
   * @param cursor where the next begins
   */
  public record Chunk(long cursor, Bytes data) {}

  protected final List<Cells> arrays = new ArrayList<>(1);

  public abstract boolean contains(Bytes item);

  /** The most {@link Steps} that {@link #contains} takes, beside hashing. */
  public abstract double stepsToFind();

  /** All but the arrays' contents. */
  public abstract Bytes header();

  /** Adds an array of so many bytes, and tells whether there was room for it. */
  protected final boolean extend(double bytes, Meter meter) {
    try {
      Cells cells = Cells.reserve(bytes, 1, meter);
      return cells != null && arrays.add(cells);
    } catch (OverBudgetException e) {
      if (arrays.isEmpty()) {
        throw e;
      }
      return false;
    }
  }

  /** The bytes of the arrays. */
  protected final long length() {
    return arrays.stream().mapToLong(Cells::length).sum();
  }

  /** Null at the end. */
  public final @Nullable Chunk chunk(long cursor, int mostBytes) {
    long offset = cursor - 1;
    for (Cells cells : arrays) {
      if (offset >= 0 && offset < cells.length()) {
        int length = (int) Math.min(mostBytes, cells.length() - offset);
        return new Chunk(cursor + length, cells.copyOfRange((int) offset, (int) offset + length));
      }
      offset -= cells.length();
    }
    return null;
  }

  /** False, with nothing changed, unless the chunk lies within one array. */
  public final boolean load(Chunk chunk) {
    long offset = chunk.cursor() - 1 - chunk.data().length();
    for (Cells cells : arrays) {
      if (offset >= 0
          && offset < cells.length()
          && offset + chunk.data().length() <= cells.length()) {
        cells.put((int) offset, chunk.data());
        return true;
      }
      offset -= cells.length();
    }
    return false;
  }

  /** Adds the commands that load the filter. */
  public final void rebuild(String command, Rebuild steps) {
    long end = length() + 1;
    long[] cursor = {1};
    steps.once(Effect.of(command).and(steps.key()).and(1).and(header()));
    steps.repeat(
        () -> cursor[0] < end,
        () -> {
          Chunk chunk = Objects.requireNonNull(chunk(cursor[0], Rebuild.MOST_BYTES));
          cursor[0] = chunk.cursor();
          return List.of(Effect.of(command).and(steps.key()).and(chunk.cursor()).and(chunk.data()));
        });
  }

  @Override
  public final long memoryUsage() {
    long bytes = 112;
    for (int i = 0; i < arrays.size(); i++) {
      bytes += 64 + arrays.get(i).weight();
    }
    return bytes;
  }

  @Override
  public final long displaced() {
    return arrays.stream().mapToLong(Cells::displaced).sum();
  }
}
