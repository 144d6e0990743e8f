package dev.vesper.memory;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledDirectByteBuf;
import io.netty.util.internal.PlatformDependent;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The memory of {@link Blob}s. Their owners count them in the budget. This only decides where they
 * lie, and when it declines they lie on the heap.
 *
 * <p>Each buffer is a piece of the system's own allocator, which can give any free page back.
 * Netty's pools keep megabytes for the sake of one buffer, and round sizes up by a quarter. A new
 * buffer has to be zeroed, so a few that were just freed are kept for the next ones of their size.
 */
public final class OffHeap {
  public static final OffHeap JVM = new OffHeap();

  /** Sizes go up in 32 steps for each doubling. */
  private static final int STEP_BITS = 5;

  private static final long SPARE_NANOS = 1_000_000_000;

  /** Unless that is only a few of the buffers. */
  private static final long MOST_SPARE = 32 << 20;

  private record Piece(ByteBuf allocated, ByteBuffer bytes) {}

  /** One use of a piece. It is never used again, so a stale handle finds it released. */
  private final class Lease extends UnpooledDirectByteBuf {
    private final Piece piece;

    Lease(Piece piece) {
      super(piece.allocated().alloc(), piece.bytes(), piece.bytes().capacity());
      this.piece = piece;
      clear();
    }

    @Override
    protected void deallocate() {
      takeBack(piece);
    }
  }

  private final long heap = Runtime.getRuntime().maxMemory();

  private final SparesBySize<Piece> spares = new SparesBySize<>();
  private long allocatedBytes;
  private long trimmedAt = System.nanoTime();

  private OffHeap() {}

  /** An empty buffer of at least this size, or null if the bytes are better kept on the heap. */
  public @Nullable ByteBuf allocate(int length) {
    if (length < Blob.SMALLEST) {
      return null;
    }
    int capacity = capacityFor(length);
    Piece piece = takeSpare(capacity);
    if (piece == null) {
      piece = create(capacity);
    }
    return piece == null ? null : new Lease(piece);
  }

  /** A copy that the caller owns, or null as from {@link #allocate}. */
  public @Nullable Blob copyOf(Bytes bytes) {
    ByteBuf buffer = suitsABlob(bytes.length()) ? allocate(bytes.length()) : null;
    if (buffer == null) {
      return null;
    }
    bytes.copyTo(buffer);
    return Blob.owning(buffer);
  }

  /** A command may need a blob as an array, which must always be easy to find room for. */
  public boolean suitsABlob(int length) {
    return length <= heap / 32;
  }

  /** The size of the buffer for so many bytes. */
  public static int capacityFor(int length) {
    int step = Math.max(1, Integer.highestOneBit(length) >> STEP_BITS);
    return (length + step - 1) & -step;
  }

  /** The bytes of all buffers that have an owner. */
  public synchronized long used() {
    return allocatedBytes - spares.bytes();
  }

  /** As {@link #trim}, but at most once a second. */
  public synchronized void trimIfStale() {
    if (System.nanoTime() - trimmedAt > SPARE_NANOS) {
      trim();
    }
  }

  /** Frees the buffers that were kept for reuse. */
  public synchronized void trim() {
    trimmedAt = System.nanoTime();
    spares.clear(this::free);
  }

  private synchronized @Nullable Piece takeSpare(int capacity) {
    return spares.take(capacity);
  }

  private synchronized @Nullable Piece create(int capacity) {
    if (!allows(allocatedBytes + capacity)) {
      return null;
    }
    try {
      ByteBuf allocated = Unpooled.directBuffer(capacity, capacity);
      allocatedBytes += capacity;
      return new Piece(allocated, allocated.nioBuffer(0, capacity));
    } catch (OutOfMemoryError takenByTheHost) {
      return null;
    }
  }

  /**
   * Only what the heap has not taken of its maximum, so that the process stays near that size. Half
   * of the JVM's direct memory is left to the sockets.
   */
  private boolean allows(long bytes) {
    return bytes <= PlatformDependent.maxDirectMemory() / 2
        && (bytes <= heap / 16 || Heap.leaves(bytes));
  }

  private synchronized void takeBack(Piece piece) {
    int capacity = piece.bytes().capacity();
    if (spares.bytes() + capacity > Math.min(heap / 32, Math.max(MOST_SPARE, 4L * capacity))) {
      free(piece);
    } else {
      spares.add(capacity, piece);
    }
  }

  private void free(Piece piece) {
    allocatedBytes -= piece.bytes().capacity();
    piece.allocated().release();
  }
}
