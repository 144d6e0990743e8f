package dev.vesper.keyspace;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The pages whose slots have one size. Sizes go up by 8 bytes to 128, and then in eight steps for
 * each doubling, so a slot wastes at most an eighth of itself.
 */
final class SizeClass {
  static final int LARGEST_SLOT = 16 * 1024;
  static final int COUNT = indexOf(LARGEST_SLOT) + 1;

  /**
   * With the array's header this fills one region of the G1 collector, which never moves it. In a
   * small heap such pages would leave no run of free regions for a large value, so there it is
   * less.
   */
  private static final int FULL_PAGE =
      (Runtime.getRuntime().maxMemory() > 1 << 29 ? 1 << 20 : 1 << 17) - 64;

  private static final int SMALLEST_PAGE = 1024;

  final int slotSize;

  /** The page that new entries go to. */
  @Nullable Page current;

  private final List<Page> withRoom = new ArrayList<>();
  private long slots;
  private long live;

  SizeClass(int slotSize) {
    this.slotSize = slotSize;
  }

  static int indexOf(int size) {
    int shift = stepShift(size);
    return (shift - 3) * 8 + ((size - 1) >> shift);
  }

  /** The size of the slot that holds so many bytes. */
  static int roundUp(int size) {
    int shift = size > LARGEST_SLOT ? 3 : stepShift(size);
    return (((size - 1) >> shift) + 1) << shift;
  }

  private static int stepShift(int size) {
    return Math.max(3, 28 - Integer.numberOfLeadingZeros(size - 1));
  }

  /** Pages grow with the class, so that a small database stays small. */
  int nextPageLength() {
    long held = slots * slotSize;
    return held >= FULL_PAGE
        ? FULL_PAGE
        : (int) Math.max(held / 4, Math.max(SMALLEST_PAGE, slotSize));
  }

  void countSlots(int change) {
    slots += change;
  }

  void countLive(int change) {
    live += change;
  }

  void addWithRoom(Page page) {
    page.roomIndex = withRoom.size();
    withRoom.add(page);
  }

  void removeWithRoom(Page page) {
    if (page.roomIndex >= 0) {
      Page last = withRoom.remove(withRoom.size() - 1);
      if (last.roomIndex != page.roomIndex) {
        last.roomIndex = page.roomIndex;
        withRoom.set(page.roomIndex, last);
      }
      page.roomIndex = -1;
    }
  }

  @Nullable Page takeWithRoom() {
    if (withRoom.isEmpty()) {
      return null;
    }
    Page page = withRoom.get(withRoom.size() - 1);
    removeWithRoom(page);
    return page;
  }

  /** The emptiest page, if an eighth of the class is free and the others can take its entries. */
  @Nullable Page worthEmptying() {
    long free = slots - live;
    if (free * 8 < slots) {
      return null;
    }
    Page best = null;
    for (Page page : withRoom) {
      boolean worth = page.slots() <= free && page.live() * 8L <= page.slots() * 7L;
      if (worth && (best == null || page.live() < best.live())) {
        best = page;
      }
    }
    return best;
  }
}
