package dev.vesper.type.stream;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An entry of a stream, whose fields can be read until the stream's entries next change. */
public final class StreamEntry {
  private final StreamId id;
  private final @Nullable StreamNode node;
  private final int position;

  StreamEntry(StreamId id, @Nullable StreamNode node, int position) {
    this.id = id;
    this.node = node;
    this.position = position;
  }

  /** Stands for an entry that is no longer there, and has no fields. */
  public static StreamEntry deleted(StreamId id) {
    return new StreamEntry(id, null, 0);
  }

  public StreamId id() {
    return id;
  }

  /** How many names and values there are together. */
  public int size() {
    return node == null ? 0 : 2 * node.pairsAt(position);
  }

  /** Gives names and values in turn. */
  public void visit(ByteSink sink) {
    if (node != null) {
      node.visit(position, sink);
    }
  }

  /** Names and values in turn. */
  public List<Bytes> fields() {
    List<Bytes> fields = new ArrayList<>(size());
    // A listpack gives its own bytes, or for a number a new array, so the views last.
    visit((array, offset, length) -> fields.add(new Bytes(array, offset, length)));
    return fields;
  }
}
