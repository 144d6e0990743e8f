package dev.vesper.type.list;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.type.list.ListValue.End;
import dev.vesper.type.pack.ListPack;
import java.util.Iterator;
import java.util.NoSuchElementException;

/**
 * Walks a list towards one end, until the list changes. It stands on the element that it returns
 * next.
 */
public final class ListCursor implements Iterator<Bytes> {
  private final ListValue list;
  private final boolean forward;
  private long remaining;
  int nodeIndex;
  ListPack node;
  int position;

  ListCursor(ListValue list, long index, End towards) {
    this.list = list;
    node = list.node(0);
    long size = list.size();
    forward = towards == End.TAIL;
    if (index >= 0 && index < size) {
      remaining = forward ? size - index : index + 1;
      seek(index, size);
    }
  }

  private void seek(long index, long size) {
    boolean fromHead = index < size / 2;
    long distance = fromHead ? index : size - 1 - index;
    nodeIndex = fromHead ? 0 : list.nodeCount() - 1;
    for (node = list.node(nodeIndex); distance >= node.size(); node = list.node(nodeIndex)) {
      distance -= node.size();
      nodeIndex += fromHead ? 1 : -1;
    }
    position = node.seek((int) (fromHead ? distance : node.size() - 1 - distance));
  }

  @Override
  public boolean hasNext() {
    return remaining > 0;
  }

  @Override
  public Bytes next() {
    if (remaining == 0) {
      throw new NoSuchElementException();
    }
    Bytes element = node.get(position);
    advance();
    return element;
  }

  /** Gives the next so many elements, which must be there. */
  public void visit(long count, ByteSink sink) {
    for (long left = count; left > 0; left--) {
      node.visit(position, sink);
      advance();
    }
  }

  /** Passes up to so many elements, or fewer if one matches. Returns how many came before that. */
  public long passUntil(ListPack.Needle needle, long most) {
    for (long passed = 0; passed < most; passed++) {
      boolean found = node.matches(position, needle);
      advance();
      if (found) {
        return passed;
      }
    }
    return most;
  }

  private void advance() {
    if (--remaining == 0) {
      return;
    }
    if (forward) {
      position = node.next(position);
      if (position == node.end()) {
        node = list.node(++nodeIndex);
        position = ListPack.FIRST;
      }
    } else {
      if (position == ListPack.FIRST) {
        node = list.node(--nodeIndex);
        position = node.end();
      }
      position = node.previous(position);
    }
  }
}
