package dev.vesper.front;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.channel.unix.FileDescriptor;
import io.netty.channel.unix.UnixChannel;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.vertx.core.Context;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketOption;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A socket, reached below Vert.x's public API.
 *
 * <p>That API closes a socket when the client shuts its sending side, before the replies are back
 * from storage: {@code echo PING | nc} would get nothing. It also costs a second copy of the bytes
 * each way, a future for each write, and over a kilobyte of queues for each connection.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes the channel.
final class Wire {
  /** Hears what happens on the socket. */
  interface Listener {
    /** An empty buffer for the next read to go to, which is then released; or null. */
    @Nullable ByteBuf placeOfNextBytes();

    void onReadInPlace(int count);

    /** Any other read. The buffer is good until this returns. */
    void onRead(ByteBuf read);

    /** This may be well before the socket closes. */
    void onInputEnd();

    void onClose();
  }

  private static final Logger LOG = LoggerFactory.getLogger(Wire.class);

  private final Context context;
  private final WriteBuffer writes;
  private ChannelHandlerContext channel;

  /** Null unless the socket can be written to directly. */
  private @Nullable FileDescriptor descriptor;

  /** Whether Netty has been given something since the last flush, which the rest must follow. */
  private boolean queued;

  Wire(NetSocket socket, Context context, WriteBuffer writes) {
    this.writes = writes;
    this.context = context;
    this.channel = ((NetSocketInternal) socket).channelHandlerContext();
  }

  void listen(ReadBuffer reads, BusyPoll poll, Listener listener) {
    Events events = new Events(listener, poll);
    ChannelPipeline pipeline = channel.pipeline();
    boolean plain = pipeline.get(SslHandler.class) == null;
    ChannelConfig config = channel.channel().config();
    config.setRecvByteBufAllocator(plain ? reads.forPlain(events::place) : reads.forTls());
    config.setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    pipeline.replace(channel.name(), channel.name(), events);
    channel = pipeline.context(events);
    descriptor = plain && channel.channel() instanceof UnixChannel unix ? unix.fd() : null;
  }

  /** Takes the place of Vert.x's handler. */
  private final class Events extends ChannelDuplexHandler {
    private final Listener listener;
    private final BusyPoll poll;
    private boolean inPlace;

    Events(Listener listener, BusyPoll poll) {
      this.listener = listener;
      this.poll = poll;
    }

    @Nullable ByteBuf place() {
      ByteBuf place = listener.placeOfNextBytes();
      inPlace = place != null;
      return place;
    }

    @Override
    public void channelRead(ChannelHandlerContext here, Object message) {
      ByteBuf read = (ByteBuf) message;
      try {
        if (inPlace) {
          listener.onReadInPlace(read.readableBytes());
        } else {
          listener.onRead(read);
        }
      } catch (RuntimeException | Error e) {
        fail(e);
      } finally {
        read.release();
      }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext here) {
      poll.onRead();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext here, Object event) {
      if (event instanceof ChannelInputShutdownEvent) {
        HalfClosed.keepWritable(here.channel());
      }
      // Under TLS 1.3 a client may end its input and leave the socket open.
      if (event instanceof ChannelInputShutdownEvent
          || (event instanceof SslCloseCompletionEvent goodbye && goodbye.isSuccess())) {
        guard(listener::onInputEnd);
      }
    }

    @Override
    public void channelInactive(ChannelHandlerContext here) {
      guard(listener::onClose);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext here, Throwable cause) {
      if (cause instanceof Error) {
        fail(cause);
      } else {
        abort();
      }
    }

    @Override
    public void close(ChannelHandlerContext here, ChannelPromise closed) {
      here.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> here.close(closed));
    }
  }

  /** Null if the client is gone already. */
  @Nullable InetSocketAddress remote() {
    return (InetSocketAddress) channel.channel().remoteAddress();
  }

  @Nullable InetSocketAddress local() {
    return (InetSocketAddress) channel.channel().localAddress();
  }

  /** Probes a client that is silent for so long, and gives up after as long again. 0 never does. */
  void keepAlive(int seconds) {
    if (seconds > 0) {
      channel.channel().config().setOption(ChannelOption.SO_KEEPALIVE, true);
      setTcpOption(ExtendedSocketOptions.TCP_KEEPIDLE, Math.min(seconds, Short.MAX_VALUE));
      setTcpOption(
          ExtendedSocketOptions.TCP_KEEPINTERVAL, Math.min(seconds / 3 + 1, Short.MAX_VALUE));
      setTcpOption(ExtendedSocketOptions.TCP_KEEPCOUNT, 3);
    }
  }

  /**
   * A transport ignores the options of another. Epoll's are named, as its classes may be absent.
   */
  private void setTcpOption(SocketOption<Integer> option, int value) {
    String name = option.name().replace("INTERVAL", "INTVL").replace("COUNT", "CNT");
    ChannelConfig config = channel.channel().config();
    config.setOption(
        ChannelOption.valueOf("io.netty.channel.epoll.EpollChannelOption#" + name), value);
    config.setOption(NioChannelOption.of(option), value);
  }

  void setReading(boolean on) {
    channel.channel().config().setAutoRead(on);
  }

  /** Only when all that was flushed has been taken, and with a flush before any other socket's. */
  void write(Bytes bytes) {
    if (descriptor == null || queued || bytes instanceof Blob || !writes.add(bytes)) {
      queueRest();
      queue(buffer(bytes));
    }
  }

  private void queueRest() {
    ByteBuf rest = writes.takeRest(channel.alloc());
    if (rest != null) {
      queue(rest);
    }
  }

  private void queue(ByteBuf buffer) {
    queued = true;
    channel.write(buffer, channel.voidPromise());
  }

  /** Calls back on a later turn, once the system has taken all that was written. */
  void whenWritten(Runnable onTaken) {
    channel
        .writeAndFlush(Unpooled.EMPTY_BUFFER)
        .addListener(
            write -> {
              if (write.isSuccess()) {
                context.runOnContext(turn -> guard(onTaken));
              } else {
                abort();
              }
            });
  }

  /** Returns about how many bytes the system has not taken. */
  long flush() {
    try {
      // The number of a closed descriptor may be another socket's by now.
      if (descriptor != null && descriptor.isOpen()) {
        writes.writeTo(descriptor);
      }
    } catch (IOException gone) {
      // Netty meets the same below, and knows what to do.
    }
    queueRest();
    if (!queued) {
      return 0;
    }
    queued = false;
    channel.flush();
    ChannelOutboundBuffer unwritten = channel.channel().unsafe().outboundBuffer();
    return unwritten == null ? 0 : unwritten.totalPendingWriteBytes();
  }

  private void guard(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | Error e) {
      fail(e);
    }
  }

  /** A request or a reply may be lost, and the client would take the next reply for it. */
  void fail(Throwable cause) {
    abort();
    LOG.error(
        "Closing client {} after a failure on its connection.",
        channel.channel().remoteAddress(),
        cause);
  }

  /** Closes after what was written. */
  void close() {
    channel.channel().close();
  }

  /** Closes now: from this place in the pipeline, nothing waits for unwritten bytes. */
  void abort() {
    writes.clear();
    channel.close();
  }

  private ByteBuf buffer(Bytes bytes) {
    if (bytes instanceof Blob blob) {
      return blob.retainedBuffer();
    }
    ByteBuf buffer = channel.alloc().ioBuffer(bytes.length());
    bytes.copyTo(buffer);
    return buffer;
  }
}
