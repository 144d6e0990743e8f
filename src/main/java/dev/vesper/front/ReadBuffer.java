package dev.vesper.front;

import dev.vesper.memory.Budget;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What one front's sockets read into. Each read is copied out at once, so one buffer serves them
 * all, stays in the processor's cache, and an idle connection holds none.
 *
 * <p>Reads are small while memory is short. A read is counted only once it is here, and a thousand
 * sockets may be ready at once.
 */
final class ReadBuffer {
  private static final int SIZE = 64 * 1024;
  private static final int WHILE_TIGHT = 16 * 1024;
  private static final int WITHOUT_ROOM = 1024;
  private static final int READS_IN_A_ROW = 16;

  private final Budget budget;
  private final LazyBuffer shared = new LazyBuffer(SIZE);

  ReadBuffer(Budget budget) {
    this.budget = budget;
  }

  /** For a plain socket, which may have a better place for its next bytes. */
  RecvByteBufAllocator forPlain(Supplier<@Nullable ByteBuf> betterPlace) {
    return new Allocator() {
      @Override
      ByteBuf next(ByteBufAllocator pool) {
        ByteBuf place = betterPlace.get();
        return place != null ? place : lend(pool);
      }
    };
  }

  /** The decoder of TLS keeps a buffer until a record is whole. */
  RecvByteBufAllocator forTls() {
    return new Allocator() {
      @Override
      ByteBuf next(ByteBufAllocator pool) {
        return pool.ioBuffer(Math.min(size(), SIZE / 2));
      }
    };
  }

  void close() {
    shared.close();
  }

  private ByteBuf lend(ByteBufAllocator pool) {
    int size = size();
    return size < SIZE ? pool.ioBuffer(size) : shared.get().clear().retain();
  }

  private int size() {
    if (!budget.isTight()) {
      return SIZE;
    }
    return budget.room() > 0 ? WHILE_TIGHT : WITHOUT_ROOM;
  }

  @SuppressWarnings("deprecation") // Netty's interface has no other type for a handle.
  private abstract static class Allocator extends DefaultMaxMessagesRecvByteBufAllocator {
    Allocator() {
      super(READS_IN_A_ROW);
    }

    abstract ByteBuf next(ByteBufAllocator pool);

    @Override
    public Handle newHandle() {
      return new MaxMessageHandle() {
        @Override
        public ByteBuf allocate(ByteBufAllocator pool) {
          return next(pool);
        }

        @Override
        public int guess() {
          return SIZE;
        }
      };
    }
  }
}
