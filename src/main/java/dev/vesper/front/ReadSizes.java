package dev.vesper.front;

import dev.vesper.memory.Budget;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.util.UncheckedBooleanSupplier;

/**
 * Makes reads small while memory is short. A read is counted only once it is here, and a thousand
 * sockets may be ready at once.
 */
@SuppressWarnings("deprecation") // Netty's interface has no other type for a handle.
final class ReadSizes extends AdaptiveRecvByteBufAllocator {
  private static final int WHILE_TIGHT = 16 * 1024;
  private static final int WITHOUT_ROOM = 1024;
  private static final int READS_IN_A_ROW = 16;

  private final Budget budget;

  ReadSizes(Budget budget) {
    this.budget = budget;
    maxMessagesPerRead(READS_IN_A_ROW);
  }

  @Override
  public Handle newHandle() {
    return new Thrifty(super.newHandle());
  }

  private final class Thrifty extends DelegatingHandle implements ExtendedHandle {
    Thrifty(Handle adaptive) {
      super(adaptive);
    }

    @Override
    public ByteBuf allocate(ByteBufAllocator allocator) {
      return budget.isTight()
          ? allocator.ioBuffer(Math.min(guess(), budget.room() > 0 ? WHILE_TIGHT : WITHOUT_ROOM))
          : super.allocate(allocator);
    }

    @Override
    public boolean continueReading(UncheckedBooleanSupplier maybeMore) {
      return ((ExtendedHandle) delegate()).continueReading(maybeMore);
    }
  }
}
