package dev.vesper.type.stream;

import dev.vesper.type.table.NodeRing;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** Walks the live entries between two ids, both included. */
final class StreamCursor implements Iterator<StreamEntry> {
  private final NodeRing<StreamNode> nodes;
  private final StreamId first;
  private final StreamId last;
  private final boolean reverse;
  private int nodeIndex;

  /** The entry last looked at, or -1 before the node's first. */
  private int position = -1;

  private int nodeStart;

  /** The id at the position, if that entry has been found and not yet returned. */
  private @Nullable StreamId found;

  StreamCursor(NodeRing<StreamNode> nodes, StreamId first, StreamId last, boolean reverse) {
    this.nodes = nodes;
    this.first = first;
    this.last = last;
    this.reverse = reverse;
    nodeIndex = nodeFor(reverse ? last : first);
  }

  /** The last node whose base is not after the id, or else the first node. */
  private int nodeFor(StreamId id) {
    int low = 0;
    int high = nodes.size() - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (nodes.get(middle).baseId().isAfter(id)) {
        high = middle - 1;
      } else {
        low = middle;
      }
    }
    return low;
  }

  /** The id of the entry that {@link #next} returns, or null at the end. */
  @Nullable StreamId peek() {
    while (found == null && nodeIndex >= 0 && nodeIndex < nodes.size()) {
      StreamNode node = nodes.get(nodeIndex);
      if (!step(node)) {
        nodeIndex += reverse ? -1 : 1;
        position = -1;
      } else if (node.isLive(position)) {
        StreamId id = node.idAt(position);
        if (reverse ? id.isBefore(first) : id.isAfter(last)) {
          nodeIndex = -1;
        } else if (reverse ? !id.isAfter(last) : !id.isBefore(first)) {
          found = id;
        }
      }
    }
    return found;
  }

  /** Moves to the node's next entry, if it has one. */
  private boolean step(StreamNode node) {
    if (position < 0) {
      nodeStart = node.start();
      position = reverse ? node.previous(node.end()) : nodeStart;
    } else if (!reverse) {
      position = node.next(position);
    } else if (position > nodeStart) {
      position = node.previous(position);
    } else {
      return false;
    }
    return position < node.end();
  }

  int nodeIndex() {
    return nodeIndex;
  }

  int position() {
    return position;
  }

  @Override
  public boolean hasNext() {
    return peek() != null;
  }

  @Override
  public StreamEntry next() {
    StreamId id = peek();
    if (id == null) {
      throw new NoSuchElementException();
    }
    found = null;
    return new StreamEntry(id, nodes.get(nodeIndex), position);
  }
}
