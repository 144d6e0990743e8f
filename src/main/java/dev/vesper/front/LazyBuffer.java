package dev.vesper.front;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;

/** A direct buffer that is made on first use, so that a front without clients has none. */
final class LazyBuffer {
  private final int size;
  private @Nullable ByteBuf buffer;

  LazyBuffer(int size) {
    this.size = size;
  }

  ByteBuf get() {
    if (buffer == null) {
      buffer = Unpooled.directBuffer(size, size);
    }
    return buffer;
  }

  /** The buffer, or an empty one in its place if it has not been made. */
  ByteBuf peek() {
    return buffer == null ? Unpooled.EMPTY_BUFFER : buffer;
  }

  void close() {
    if (buffer != null) {
      buffer.release();
      buffer = null;
    }
  }
}
