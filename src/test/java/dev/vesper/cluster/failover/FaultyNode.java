package dev.vesper.cluster.failover;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vesper.bytes.Bytes;
import dev.vesper.cluster.hazelcast.ClusteredVertx;
import dev.vesper.config.Config;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.server.OwnVertx;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.RunningServer;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.eventbus.DeliveryContext;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * A node as a process, whose disk, clock and network fail as its standard input says:
 *
 * <pre>
 * disk full | disk ok
 * skew MILLISECONDS
 * deaf [NUMBER ...]      the nodes from which nothing arrives
 * </pre>
 *
 * <p>Its arguments are its number, its directory, and pairs of a setting and its value.
 */
final class FaultyNode {
  private static final String SENDER = "sender";

  private volatile boolean full;
  private volatile long skew;
  private volatile List<String> unheard = List.of();

  private FaultyNode() {}

  public static void main(String[] args) {
    try {
      FaultyNode node = new FaultyNode();
      Config config =
          RunningServer.config(Path.of(args[1]), Arrays.copyOfRange(args, 2, args.length));
      Thread listener = new Thread(node::listen);
      listener.start();
      node.serve(args[0], config);
      Runtime.getRuntime().halt(0);
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(FaultyNode.class).error("The node has failed.", e);
      Runtime.getRuntime().halt(1);
    }
  }

  private void serve(String number, Config config) {
    Vertx vertx = ClusteredVertx.start(OwnVertx.tune(new VertxOptions(), 1), config).await();
    vertx.eventBus().addOutboundInterceptor(delivery -> sign(delivery, number));
    vertx.eventBus().addInboundInterceptor(this::filter);
    ServerVerticle server =
        new ServerVerticle(config, () -> Instant.now().plusMillis(skew), disk());
    vertx.deployVerticle(server).await();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> server.shutdown().await()));
    server.stopped().await();
  }

  private static void sign(DeliveryContext<Object> delivery, String number) {
    delivery.message().headers().set(SENDER, number);
    delivery.next();
  }

  private void filter(DeliveryContext<Object> delivery) {
    if (!unheard.contains(String.valueOf(delivery.message().headers().get(SENDER)))) {
      delivery.next();
    }
  }

  private Disk disk() {
    return new Disk() {
      @Override
      public void write(FileChannel file, Bytes bytes) throws IOException {
        if (full) {
          super.write(file, bytes.slice(0, bytes.length() / 2));
          throw new IOException("No space left on device");
        }
        super.write(file, bytes);
      }
    };
  }

  /** The node ends with the test, however that ends. */
  private void listen() {
    new BufferedReader(new InputStreamReader(System.in, UTF_8))
        .lines()
        .map(line -> List.of(line.split(" ", -1)))
        .forEach(
            words -> {
              switch (words.get(0)) {
                case "disk" -> full = words.get(1).equals("full");
                case "skew" -> skew = Long.parseLong(words.get(1));
                default -> unheard = words.subList(1, words.size());
              }
            });
    Runtime.getRuntime().halt(1);
  }
}
