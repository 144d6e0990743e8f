package dev.vesper.front;

import dev.vesper.bytes.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.unix.FileDescriptor;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What one front's short replies go through on their way into a socket. The system nearly always
 * takes them at once, so they need no buffer of their own, and no place in Netty's queue.
 */
final class WriteBuffer {
  private static final int SIZE = 128 * 1024;

  private @Nullable ByteBuf buffer;

  /** False, with nothing done, if there is no room. */
  boolean add(Bytes bytes) {
    if (buffer == null) {
      buffer = Unpooled.directBuffer(SIZE, SIZE);
    }
    boolean fits = bytes.length() <= buffer.writableBytes();
    if (fits) {
      bytes.copyTo(buffer);
    }
    return fits;
  }

  /** Gives the socket as much as it takes without waiting. */
  void writeTo(FileDescriptor socket) throws IOException {
    if (buffer != null && buffer.isReadable()) {
      int end = buffer.writerIndex();
      buffer.skipBytes(socket.write(buffer.internalNioBuffer(0, end), 0, end));
    }
  }

  /** Empties this, and returns a copy of what was unwritten, if anything was. */
  @Nullable ByteBuf takeRest(ByteBufAllocator pool) {
    try {
      return buffer == null || !buffer.isReadable()
          ? null
          : pool.ioBuffer(buffer.readableBytes()).writeBytes(buffer);
    } finally {
      clear();
    }
  }

  void clear() {
    if (buffer != null) {
      buffer.clear();
    }
  }

  void close() {
    if (buffer != null) {
      buffer.release();
      buffer = null;
    }
  }
}
