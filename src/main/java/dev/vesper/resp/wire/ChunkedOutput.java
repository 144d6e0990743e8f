package dev.vesper.resp.wire;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import dev.vesper.memory.OffHeap;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.memory.SpareArrays;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a {@link RespWriter}'s bytes go: chunks of bounded size, which are counted before they are
 * made, handed over whole, and never written again.
 *
 * <p>For an owner that takes blobs, a large value is not copied into arrays. A blob is shared, and
 * anything else is copied once, into blobs.
 */
abstract class ChunkedOutput {
  private static final int SMALLEST_CHUNK = 64;

  private static final int ARRAY_HEADER = 64;

  /** Eight of these, with their headers, fill a region of the collector. */
  private static final int LARGEST_CHUNK = 128 * 1024 - ARRAY_HEADER;

  private static final int LARGEST_BLOB_CHUNK = 256 * 1024;
  private static final int THRIFTY_CHUNK = 1024;
  private static final byte[] NO_CHUNK = {};

  /** The chunk being written, and how much of it is. */
  byte[] chunk = NO_CHUNK;

  int position;

  private final Meter meter;
  private final RespWriter.Owner owner;
  private long limit = Long.MAX_VALUE;
  private long refusableFrom = Long.MAX_VALUE;
  private long refuseAbove = Long.MAX_VALUE;
  private boolean discarding;
  private @Nullable List<Bytes> sealed;
  private long sealedBytes;

  /** The size after the last blob. What came before says nothing of how much will follow. */
  private long runStart;

  private int firstChunkSize = SMALLEST_CHUNK;

  ChunkedOutput(Meter meter, RespWriter.Owner owner) {
    this.meter = meter;
    this.owner = owner;
  }

  /**
   * From now on, and if the owner agrees, throws {@link RespWriter.TooLargeException} rather than
   * take so many more bytes, and {@link OverBudgetException} if there is no room for more than the
   * spared ones.
   */
  public final void limit(long bytes, long spared) {
    limit = bytes;
    refuseAbove = size() + bytes;
    refusableFrom = size() + spared;
  }

  public final void liftLimit() {
    refuseAbove = Long.MAX_VALUE;
    refusableFrom = Long.MAX_VALUE;
  }

  /** Drops what is waiting, and all that is written from now on. */
  public final void discard() {
    drain().forEach(Bytes::release);
    discarding = true;
  }

  public final boolean isDiscarding() {
    return discarding;
  }

  /** Bytes that are already encoded. */
  public final void raw(Bytes encoded) {
    int length = encoded.length();
    checkLimit(length);
    boolean asBlobs = length >= Blob.SMALLEST && !discarding && owner.takesBlobs();
    // A small part is copied, as it would keep the whole from being freed.
    if (asBlobs
        && encoded instanceof Blob blob
        && blob.isOffHeap()
        && length > blob.capacity() / 2) {
      share(blob);
      return;
    }
    // As a whole, so that nobody is closed for the beginning of what cannot fit.
    if (length > LARGEST_CHUNK && !discarding && insistOn(length)) {
      meter.release(length);
    }
    copy(asBlobs ? copyToBlobs(encoded) : encoded);
  }

  /** The last chunk counts for all, since nothing is freed before that is. */
  private void share(Blob blob) {
    if (insistOn(blob.capacity())) {
      for (int from = 0, to; from < blob.length(); from = to) {
        to = Math.min(blob.length(), from + LARGEST_BLOB_CHUNK);
        add(blob.retain(from, to, to == blob.length() ? blob.capacity() : 0));
      }
    }
  }

  /** Returns the end that has found no room in a blob. */
  private Bytes copyToBlobs(Bytes bytes) {
    Bytes rest = bytes;
    while (!discarding) {
      int count = Math.min(rest.length(), LARGEST_BLOB_CHUNK);
      int weight = OffHeap.capacityFor(count);
      if (count < Blob.SMALLEST || !meter.tryReserve(weight)) {
        break;
      }
      Blob blob = OffHeap.JVM.copyOf(rest.slice(0, count));
      if (blob == null) {
        meter.release(weight);
        break;
      }
      add(blob);
      rest = rest.slice(count, rest.length());
    }
    return rest;
  }

  private void add(Blob blob) {
    closeChunk();
    chunk = NO_CHUNK;
    position = 0;
    seal(blob);
    runStart = sealedBytes;
  }

  private void copy(Bytes bytes) {
    for (int done = 0; done < bytes.length() && !discarding; ) {
      int left = bytes.length() - done;
      if (position == chunk.length) {
        nextChunk(Math.min(left + 2, LARGEST_CHUNK));
      }
      int count = Math.min(left, chunk.length - position);
      position = bytes.slice(done, done + count).copyTo(chunk, position);
      done += count;
    }
  }

  /** How many bytes are waiting. */
  public final long size() {
    return discarding ? 0 : sealedBytes + position;
  }

  /** Takes back all that was written since {@link #size()} was this. */
  public final void truncate(long size) {
    if (discarding) {
      return;
    }
    while (sealed != null && size < sealedBytes) {
      Bytes last = sealed.remove(sealed.size() - 1);
      sealedBytes -= last.length();
      meter.release(chunk.length);
      if (last instanceof Blob) {
        meter.release(last.weight());
        last.release();
        chunk = NO_CHUNK;
      } else {
        chunk = last.array();
      }
    }
    position = (int) (size - sealedBytes);
    runStart = Math.min(runStart, size);
  }

  /** Hands over what is waiting, which the meter then no longer counts. */
  public final List<Bytes> drain() {
    List<Bytes> chunks = handOver();
    meter.release(RespWriter.weight(chunks));
    return chunks;
  }

  /** Hands over what is waiting. Whoever is done with the chunks releases their weight. */
  public final List<Bytes> handOver() {
    if (discarding) {
      return List.of();
    }
    // A client mostly repeats itself, so the next replies should fit one chunk of about this size.
    long run = size() - runStart;
    firstChunkSize = (int) Math.min(LARGEST_CHUNK, run + run / 8 + SMALLEST_CHUNK);
    List<Bytes> chunks;
    if (sealed == null && position > 0) {
      chunks = List.of(new Bytes(chunk, 0, position));
    } else {
      closeChunk();
      chunks = sealed == null ? List.of() : sealed;
    }
    sealed = null;
    sealedBytes = 0;
    runStart = 0;
    chunk = NO_CHUNK;
    position = 0;
    return chunks;
  }

  /** Makes sure that the chunk has so many more bytes. */
  final void room(int bytes) {
    if (bytes > chunk.length - position) {
      nextChunk(bytes);
    }
  }

  private void nextChunk(int needed) {
    checkLimit(needed);
    long wanted = size() == 0 ? firstChunkSize : (size() - runStart) * 2 + SMALLEST_CHUNK;
    boolean reuses = owner.takesBlobs();
    int size = (int) Math.max(needed, Math.min(wanted, LARGEST_CHUNK));
    size = discarding ? 0 : reserve(needed, reuses ? commonLength(size) : size);
    if (discarding) {
      chunk = needed <= chunk.length ? chunk : new byte[Math.max(needed, THRIFTY_CHUNK)];
    } else {
      byte[] next = reuses ? SpareArrays.JVM.take(size) : new byte[size];
      closeChunk();
      chunk = next;
    }
    position = 0;
  }

  /** Long chunks have few lengths, so that a spare array often fits. */
  private static int commonLength(int size) {
    return size < SpareArrays.SHORTEST || size > LARGEST_CHUNK
        ? size
        : Integer.highestOneBit(size + ARRAY_HEADER - 1) * 2 - ARRAY_HEADER;
  }

  /** Returns the size that the meter has granted, unless the output is being discarded by then. */
  private int reserve(int needed, int wanted) {
    if (meter.tryReserve(wanted)) {
      return wanted;
    }
    int size = Math.min(wanted, Math.max(needed, THRIFTY_CHUNK));
    insistOn(size);
    return size;
  }

  /** False if the output is discarded instead. */
  private boolean insistOn(int bytes) {
    if (!meter.reserve(bytes)) {
      if (size() + bytes > refusableFrom && owner.mayRefuse()) {
        throw new OverBudgetException();
      }
      if (owner.overdraws(bytes)) {
        meter.charge(bytes);
      } else {
        discard();
      }
    }
    return !discarding;
  }

  private void closeChunk() {
    if (position > 0) {
      seal(new Bytes(chunk, 0, position));
    } else {
      meter.release(chunk.length);
    }
  }

  private void seal(Bytes done) {
    if (sealed == null) {
      sealed = new ArrayList<>();
    }
    sealed.add(done);
    sealedBytes += done.length();
  }

  private void checkLimit(int more) {
    if (size() + more > refuseAbove && !discarding && owner.mayRefuse()) {
      throw new RespWriter.TooLargeException(limit);
    }
  }
}
