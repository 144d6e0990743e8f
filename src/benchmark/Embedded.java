import static java.nio.charset.StandardCharsets.US_ASCII;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import com.sun.management.UnixOperatingSystemMXBean;
import dev.vesper.Vesper;
import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.Socket;
import org.slf4j.LoggerFactory;

/**
 * The JVM's side of the scenario "embedded". {@code starts N} prints each server's seconds to its
 * first reply. {@code cycles N} prints threads, bytes and open files, before and after N cycles.
 */
public final class Embedded {
  /** Enough for classes to be loaded and caches to be filled. */
  private static final int WARM_UP_CYCLES = 50;

  /** Netty's shared thread ends after a second without work. */
  private static final int SETTLE_MILLIS = 2000;

  public static void main(String[] args) throws IOException, InterruptedException {
    ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.OFF);
    int count = Integer.parseInt(args[1]);
    if (args[0].equals("starts")) {
      for (int i = 0; i < count; i++) {
        System.out.println(cycle("SET k v") / 1e9);
      }
      return;
    }
    for (int cycles : new int[] {WARM_UP_CYCLES, count}) {
      for (int i = 0; i < cycles; i++) {
        cycle("SET k " + "v".repeat(50_000));
      }
      printUsage();
    }
  }

  private static long cycle(String command) throws IOException {
    long start = System.nanoTime();
    try (Vesper server = Vesper.builder().start();
        Socket client = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
      client.getOutputStream().write((command + "\r\n").getBytes(US_ASCII));
      String reply = new String(client.getInputStream().readNBytes(5), US_ASCII);
      if (!reply.equals("+OK\r\n")) {
        throw new IOException("SET answered " + reply);
      }
      return System.nanoTime() - start;
    }
  }

  private static void printUsage() throws InterruptedException {
    for (int i = 0; i < 2; i++) {
      Thread.sleep(SETTLE_MILLIS);
      System.gc();
    }
    long bytes = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    for (BufferPoolMXBean pool : ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class)) {
      bytes += pool.getMemoryUsed();
    }
    var system = (UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    System.out.println(ManagementFactory.getThreadMXBean().getThreadCount());
    System.out.println(bytes);
    System.out.println(system.getOpenFileDescriptorCount());
  }
}
