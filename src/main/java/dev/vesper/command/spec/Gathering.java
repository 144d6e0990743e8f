package dev.vesper.command.spec;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The words of {@link ResponsePolicy#GATHER}. Each shard runs the command with one more word, and
 * replies with a string. Then one shard runs it with all those strings, and its reply is the whole.
 */
public final class Gathering {
  private static final Bytes PART = Bytes.of("\0part");
  private static final Bytes WHOLE = Bytes.of("\0whole");

  private final List<Bytes> words;
  private final boolean part;
  private final List<Bytes> parts;

  private Gathering(List<Bytes> words, boolean part, List<Bytes> parts) {
    this.words = words;
    this.part = part;
    this.parts = parts;
  }

  public static Bytes[] askForPart(Bytes[] args) {
    return Stream.concat(Stream.of(args), Stream.of(PART)).toArray(Bytes[]::new);
  }

  public static Bytes[] askForWhole(Bytes[] args, List<Bytes> parts) {
    List<Bytes> all = new ArrayList<>(List.of(args));
    all.addAll(parts);
    all.add(Bytes.of(parts.size()));
    all.add(WHOLE);
    return all.toArray(Bytes[]::new);
  }

  /** Tells which of the three forms a command has. The client gave at least so many words. */
  public static Gathering of(Bytes[] args, int fewest) {
    List<Bytes> all = Arrays.asList(args);
    int last = args.length - 1;
    if (last >= fewest && args[last].equals(PART)) {
      return new Gathering(all.subList(0, last), true, List.of());
    }
    long count = last > fewest && args[last].equals(WHOLE) ? Integers.parse(args[last - 1]) : 0;
    if (count <= 0 || count > last - 1 - fewest) {
      return new Gathering(all, false, List.of());
    }
    int end = last - 1 - (int) count;
    return new Gathering(all.subList(0, end), false, all.subList(end, last - 1));
  }

  /** As the client gave them. */
  public List<Bytes> words() {
    return words;
  }

  public boolean isPart() {
    return part;
  }

  public boolean isWhole() {
    return !parts.isEmpty();
  }

  public List<Bytes> parts() {
    return parts;
  }
}
