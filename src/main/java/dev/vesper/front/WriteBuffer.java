package dev.vesper.front;

import dev.vesper.bytes.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.unix.FileDescriptor;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What one front's short replies go through on their way into a socket. The system nearly always
 * takes them at once, so they need no buffer of their own, and no place in Netty's queue.
 */
final class WriteBuffer {
  private static final int SIZE = 128 * 1024;

  private final LazyBuffer shared = new LazyBuffer(SIZE);

  /** False, with nothing done, if there is no room. */
  boolean add(Bytes bytes) {
    ByteBuf buffer = shared.get();
    boolean fits = bytes.length() <= buffer.writableBytes();
    if (fits) {
      bytes.copyTo(buffer);
    }
    return fits;
  }

  /** Gives the socket as much as it takes without waiting. */
  void writeTo(FileDescriptor socket) throws IOException {
    ByteBuf buffer = shared.peek();
    if (buffer.isReadable()) {
      int end = buffer.writerIndex();
      buffer.skipBytes(socket.write(buffer.internalNioBuffer(0, end), 0, end));
    }
  }

  /** Empties this, and returns a copy of what was unwritten, if anything was. */
  @Nullable ByteBuf takeRest(ByteBufAllocator pool) {
    ByteBuf buffer = shared.peek();
    try {
      return buffer.isReadable() ? pool.ioBuffer(buffer.readableBytes()).writeBytes(buffer) : null;
    } finally {
      clear();
    }
  }

  void clear() {
    shared.peek().clear();
  }

  void close() {
    shared.close();
  }
}
