package dev.vesper.json.tree;

import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An inner node of a rope. Only the root of an empty one has no parts. */
final class Fork extends Rope {
  private static final int MOST_PARTS = 32;

  private final Rope[] parts;

  /** How many entries the parts up to each one have. */
  private final int[] ends;

  private Fork(Rope[] parts, int[] ends, int count, long length, long weight) {
    super(count, length, weight);
    this.parts = parts;
    this.ends = ends;
  }

  /** A rope of any number of parts. */
  static Rope of(List<Rope> parts) {
    while (parts.size() > MOST_PARTS) {
      List<Rope> above = new ArrayList<>();
      for (int i = 0; i < parts.size(); i += MOST_PARTS) {
        above.add(join(parts.subList(i, Math.min(parts.size(), i + MOST_PARTS))));
      }
      parts = above;
    }
    return parts.size() == 1 ? parts.get(0) : join(parts);
  }

  private static Fork join(List<Rope> list) {
    Rope[] parts = list.toArray(new Rope[0]);
    int[] ends = new int[parts.length];
    int count = 0;
    long length = 0;
    long weight = OVERHEAD + 16;
    for (int i = 0; i < parts.length; i++) {
      count += parts[i].count;
      ends[i] = count;
      length += parts[i].length;
      weight += parts[i].weight;
    }
    return new Fork(parts, ends, count, length, weight);
  }

  /** The part with this entry, or the last for the position after all. */
  private int partOf(int index) {
    int part = 0;
    while (part < ends.length - 1 && ends[part] <= index) {
      part++;
    }
    return part;
  }

  private int start(int part) {
    return part == 0 ? 0 : ends[part - 1];
  }

  @Override
  JsonNode value(int index) {
    int part = partOf(index);
    return parts[part].value(index - start(part));
  }

  @Override
  Bytes key(int index) {
    int part = partOf(index);
    return parts[part].key(index - start(part));
  }

  @Override
  boolean forEach(int firstIndex, JsonNode.Visitor visitor) {
    for (int i = 0; i < parts.length; i++) {
      if (!parts[i].forEach(firstIndex + start(i), visitor)) {
        return false;
      }
    }
    return true;
  }

  @Override
  void splice(int index, int removed, @Nullable Rope leaf, List<Rope> out) {
    if (parts.length == 0) {
      out.add(Objects.requireNonNull(leaf));
      return;
    }
    int part = partOf(index);
    List<Rope> edited = new ArrayList<>(parts.length + 2);
    for (int i = 0; i < parts.length; i++) {
      if (i == part) {
        parts[i].splice(index - start(i), removed, leaf, edited);
      } else {
        edited.add(parts[i]);
      }
    }
    int cut = edited.size() > MOST_PARTS ? edited.size() / 2 : 0;
    if (cut > 0) {
      out.add(join(edited.subList(0, cut)));
    }
    if (!edited.isEmpty()) {
      out.add(join(edited.subList(cut, edited.size())));
    }
  }

  @Override
  Rope slice(int from, int to) {
    if (to - from == count) {
      return this;
    }
    List<Rope> kept = new ArrayList<>();
    for (int i = partOf(from); i < parts.length && start(i) < to; i++) {
      kept.add(parts[i].slice(Math.max(0, from - start(i)), Math.min(ends[i], to) - start(i)));
    }
    return of(kept);
  }
}
