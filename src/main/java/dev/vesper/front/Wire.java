package dev.vesper.front;

import dev.vesper.bytes.Blob;
import dev.vesper.bytes.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.nio.NioChannelOption;
import io.vertx.core.Context;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetSocket;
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
 * each way, and a future for each write.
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
  private final NetSocketInternal socket;
  private final ChannelHandlerContext channel;

  Wire(NetSocket socket, Context context) {
    this.context = context;
    this.socket = (NetSocketInternal) socket;
    this.channel = this.socket.channelHandlerContext();
  }

  void listen(ReadBuffer reads, BusyPoll poll, Listener listener) {
    Reader reader = new Reader(listener, poll);
    boolean plain = !socket.isSsl();
    ChannelConfig config = channel.channel().config();
    config.setRecvByteBufAllocator(plain ? reads.forPlain(reader::place) : reads.forTls());
    config.setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    channel.pipeline().addBefore(channel.name(), null, reader);
    socket.eventHandler(
        event -> {
          if (event instanceof ChannelInputShutdownEvent) {
            listener.onInputEnd();
          }
        });
    socket.exceptionHandler(this::onException);
    socket.closeHandler(closed -> listener.onClose());
  }

  /** Stands before Vert.x, which may put off a read, when the buffer has long been used again. */
  private final class Reader extends ChannelInboundHandlerAdapter {
    private final Listener listener;
    private final BusyPoll poll;
    private boolean inPlace;

    Reader(Listener listener, BusyPoll poll) {
      this.poll = poll;
      this.listener = listener;
    }

    @Nullable ByteBuf place() {
      ByteBuf place = listener.placeOfNextBytes();
      inPlace = place != null;
      return place;
    }

    @Override
    public void channelRead(ChannelHandlerContext unused, Object message) {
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
    public void channelReadComplete(ChannelHandlerContext unused) {
      poll.onRead();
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

  void write(Bytes bytes) {
    channel.write(buffer(bytes), channel.voidPromise());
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

  private void onException(Throwable cause) {
    if (cause instanceof Error) {
      fail(cause);
    } else {
      abort();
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
    socket.close();
  }

  /** Closes now: from this place in the pipeline, Vert.x does not wait for unwritten bytes. */
  void abort() {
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
