package dev.vesper.testing;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;

/** A loopback proxy whose connections a test can cut, and whose bytes it can spoil. */
public final class CuttableLink implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
  private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
  private final AtomicLong untilCut = new AtomicLong(Long.MAX_VALUE);
  private volatile boolean stalled;
  private volatile long spoiledByte = -1;

  public CuttableLink(int targetPort) throws IOException {
    background(
        () -> {
          while (true) {
            connect(listener.accept(), targetPort);
          }
        });
  }

  private void connect(Socket client, int targetPort) throws IOException {
    try {
      Socket target = new Socket(InetAddress.getLoopbackAddress(), targetPort);
      target.setTcpNoDelay(true);
      sockets.addAll(List.of(client, target));
      background(() -> forwardRequests(client, target));
      background(() -> forwardReplies(target, client));
    } catch (ConnectException targetIsDown) {
      client.close();
    }
  }

  /** While it is on, nothing reaches the target and no connection ends, as in a partition. */
  public void setStalled(boolean on) {
    stalled = on;
  }

  private Object forwardRequests(Socket from, Socket to) throws IOException {
    byte[] buffer = new byte[8192];
    try {
      for (int count; (count = from.getInputStream().read(buffer)) > 0; ) {
        Await.until("the link to be mended", () -> !stalled);
        to.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException e) {
      from.close();
    }
    return buffer;
  }

  public int port() {
    return listener.getLocalPort();
  }

  /** Cuts the connections after so many more bytes from the target, in mid-command as may be. */
  public void cutAfter(long bytes) {
    untilCut.set(bytes);
  }

  public boolean isCutPending() {
    return untilCut.get() < Integer.MAX_VALUE;
  }

  /** Flips this byte of what the target sends on each connection. -1 flips none. */
  public void spoil(long offset) {
    spoiledByte = offset;
  }

  private Object forwardReplies(Socket from, Socket to) throws IOException {
    byte[] buffer = new byte[8192];
    long offset = 0;
    for (int count; (count = from.getInputStream().read(buffer)) > 0; offset += count) {
      if (spoiledByte >= offset && spoiledByte < offset + count) {
        buffer[(int) (spoiledByte - offset)] ^= 1;
      }
      long allowed = untilCut.getAndAdd(-count);
      to.getOutputStream().write(buffer, 0, (int) Math.min(count, allowed));
      if (allowed <= count) {
        untilCut.set(Long.MAX_VALUE);
        break;
      }
    }
    to.close();
    from.close();
    return offset;
  }

  private static void background(Callable<Object> work) {
    Thread thread = new Thread(new FutureTask<>(work));
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
