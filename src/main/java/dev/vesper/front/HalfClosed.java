package dev.vesper.front;

import io.netty.channel.Channel;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps a socket whose input has ended in its event loop's epoll set.
 *
 * <p>Netty 4.2.20 takes a socket out of the set when it waits for nothing, and cannot put it back:
 * the next write that has to wait fails, which cuts a slow reader's replies short. So the socket is
 * given a flag that Netty never clears. {@code EPOLLET} asks for no event, and with it a reset
 * wakes the loop only once.
 */
final class HalfClosed {
  private static final int EPOLLET = 1 << 31;
  private static final @Nullable Method SET_FLAG = findSetFlag();

  private HalfClosed() {}

  static void keepWritable(Channel channel) {
    if (SET_FLAG != null && SET_FLAG.getDeclaringClass().isInstance(channel)) {
      try {
        SET_FLAG.invoke(channel, EPOLLET);
      } catch (ReflectiveOperationException e) {
        LoggerFactory.getLogger(HalfClosed.class)
            .warn("Client {} may not get all of its last replies.", channel.remoteAddress(), e);
      }
    }
  }

  /** By name, as epoll's classes may be absent. */
  private static @Nullable Method findSetFlag() {
    try {
      Method method =
          Class.forName(
                  "io.netty.channel.epoll.AbstractEpollChannel",
                  false,
                  Channel.class.getClassLoader())
              .getDeclaredMethod("setFlag", int.class);
      return method.trySetAccessible() ? method : null;
    } catch (ReflectiveOperationException absent) {
      return null;
    }
  }
}
