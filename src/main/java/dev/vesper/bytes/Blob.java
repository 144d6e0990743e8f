package dev.vesper.bytes;

import io.netty.buffer.ByteBuf;

/**
 * Large bytes off the heap, which a socket can fill and send without a copy. They never change once
 * they are filled.
 *
 * <p>A blob is a handle on a counted buffer. An owning one keeps the buffer until its {@link
 * #release}. A slice owns nothing, and lasts as long as the blob that it is from: past that it
 * throws, and never shows another's bytes. Each thread has its own handles.
 *
 * <p>Slicing and copying work on the buffer. Whatever else reads a blob first copies it onto the
 * heap, where that handle then stays good for ever.
 */
public final class Blob extends Bytes {
  /** Less fits a page of the keyspace, and is cheaper to copy than to count. */
  public static final int SMALLEST = 16 * 1024;

  private final ByteBuf memory;
  private final int index;
  private final int weight;
  private boolean owning;

  private Blob(ByteBuf memory, int index, int length, int weight, boolean owning) {
    super(length);
    this.memory = memory;
    this.index = index;
    this.weight = weight;
    this.owning = owning;
  }

  /** Takes over the caller's reference to a buffer, for the bytes written to it. */
  public static Blob owning(ByteBuf memory) {
    return new Blob(memory, 0, memory.writerIndex(), memory.capacity(), true);
  }

  /** Another owner of the same bytes. */
  public Blob retain() {
    return retain(0, length(), capacity());
  }

  /** An owner of a part, which stands for so much of the buffer in an account. */
  public Blob retain(int from, int to, int weight) {
    return new Blob(memory.retain(), index + from, to - from, weight, true);
  }

  /** The bytes as a buffer that the caller must release. */
  public ByteBuf retainedBuffer() {
    return memory.retainedSlice(index, length());
  }

  /** The size of the whole buffer, all of which any owner keeps from being freed. */
  public int capacity() {
    return memory.capacity();
  }

  @Override
  public int weight() {
    return weight;
  }

  @Override
  public void release() {
    if (owning) {
      owning = false;
      memory.release();
    }
  }

  Blob view(int from, int to) {
    return new Blob(memory, index + from, to - from, 0, false);
  }

  void read(byte[] target, int position) {
    memory.getBytes(index, target, position, length());
  }

  void read(ByteBuf target) {
    target.writeBytes(memory, index, length());
  }
}
