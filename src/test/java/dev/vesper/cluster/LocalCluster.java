package dev.vesper.cluster;

import dev.vesper.cluster.hazelcast.ClusteredVertx;
import dev.vesper.cluster.link.Mesh;
import dev.vesper.config.Config;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.server.ServerVerticle;
import dev.vesper.storage.Extensions;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.SocketClient;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.eventbus.DeliveryContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;

/** Nodes in this JVM, each with a clustered Vert.x of its own, whose bus a test can make lossy. */
final class LocalCluster implements AutoCloseable {
  /** One node. It drops the packets, coming or going, for which {@code loses} says so. */
  record Member(Vertx vertx, RunningServer server, AtomicReference<BooleanSupplier> loses) {
    SocketClient connect() {
      return server.connect();
    }

    String id() {
      return connect().ask("CLUSTER MYID").text();
    }

    /** As a cluster-aware client does. */
    int directPort() {
      return Integer.parseInt(
          connect().ask("CLUSTER NODES").text().replaceAll("(?s).*:(\\d+)@0 myself.*", "$1"));
    }
  }

  private final Path root;
  private final Extensions extensions;
  private final int seed = RealRedis.freePort();
  private final List<String> common;
  private final List<Member> members = new ArrayList<>();

  LocalCluster(Path root, String... settings) {
    this(root, Extensions.builtIn(), settings);
  }

  LocalCluster(Path root, Extensions extensions, String... settings) {
    this.extensions = extensions;
    this.root = root;
    this.common = List.of(settings);
  }

  Path directory(int index) throws IOException {
    return Files.createDirectories(root.resolve("node" + index));
  }

  Member add(String... settings) throws IOException {
    List<String> all =
        new ArrayList<>(
            List.of(
                "cluster-enabled",
                "yes",
                "cluster-seeds",
                "127.0.0.1:" + seed,
                "cluster-port",
                "" + (members.isEmpty() ? seed : RealRedis.freePort())));
    all.addAll(common);
    all.addAll(List.of(settings));
    Config config = RunningServer.config(directory(members.size()), all.toArray(String[]::new));
    Vertx vertx = ClusteredVertx.start(new VertxOptions().setEventLoopPoolSize(1), config).await();
    AtomicReference<BooleanSupplier> loses = new AtomicReference<>(() -> false);
    Handler<DeliveryContext<Object>> filter =
        delivery -> {
          if (!delivery.message().address().startsWith(Mesh.ADDRESS)
              || !loses.get().getAsBoolean()) {
            delivery.next();
          }
        };
    vertx.eventBus().addInboundInterceptor(filter).addOutboundInterceptor(filter);
    members.add(
        new Member(
            vertx,
            new RunningServer(
                vertx, new ServerVerticle(config, extensions, InstantSource.system(), new Disk())),
            loses));
    return members.get(members.size() - 1);
  }

  Member get(int index) {
    return members.get(index);
  }

  /** Until each node has reached all, and no slot is moving. */
  void awaitSettled() {
    for (Member member : members) {
      Client client = member.connect();
      Await.until(
          "a settled cluster",
          () ->
              isSettled(client)
                  && client
                      .ask("INFO cluster")
                      .text()
                      .contains("cluster_nodes_up:" + members.size()));
    }
  }

  static boolean isSettled(Client client) {
    String info = client.ask("CLUSTER INFO").text();
    return info.contains("cluster_state:ok") && info.contains("cluster_slots_moving:0");
  }

  @Override
  public void close() {
    members.forEach(member -> member.server().close());
    members.forEach(member -> member.vertx().close().await());
  }
}
