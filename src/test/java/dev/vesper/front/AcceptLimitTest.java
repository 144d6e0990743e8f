package dev.vesper.front;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import io.vertx.core.http.HttpServer;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.net.NetServer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AcceptLimitTest extends ServerTest {
  private static final int MOST = 4;
  private static final int FLOOD = 60;

  private final AcceptLimit limit = new AcceptLimit(() -> MOST);
  private final AtomicInteger accepted = new AtomicInteger();

  @Test
  void floodWaitsInTheBacklogUntilSocketsClose() {
    NetServer server =
        vertx
            .createNetServer()
            .connectHandler(socket -> accepted.incrementAndGet())
            .listen(0, "127.0.0.1")
            .await();
    limit.watch(() -> AcceptLimit.portOf(server), local -> true);
    flood(server.actualPort());
    server.close().await();
  }

  @Test
  void httpPortIsLimitedToo() {
    HttpServer server =
        vertx
            .createHttpServer()
            .requestHandler(request -> accepted.incrementAndGet())
            .listen(0, "127.0.0.1")
            .await();
    limit.watch(() -> AcceptLimit.portOf(server), local -> true);
    flood(server.actualPort());
    server.close().await();
  }

  private void flood(int port) {
    // The accepting thread takes the limit up between two reads.
    ((VertxInternal) vertx).acceptorEventLoopGroup().submit(() -> {}).syncUninterruptibly();
    List<SocketClient> crowd = Stream.generate(() -> new SocketClient(port)).limit(FLOOD).toList();
    crowd.forEach(client -> client.sendRaw("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"));
    Await.until("the first sockets", () -> accepted.get() >= MOST);
    vertx.timer(Duration.ofMillis(200)).await();
    assertThat(accepted).hasValueLessThan(MOST + 16);
    crowd.stream().limit(FLOOD - MOST).forEach(SocketClient::close);
    Await.until("the rest", () -> accepted.get() == FLOOD);
    crowd.forEach(SocketClient::close);
  }
}
