package dev.vesper.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.Vesper;
import dev.vesper.resp.RespDecoder;
import dev.vesper.resp.RespEncoder;
import dev.vesper.resp.RespValue;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.RedisClusterClient;

/** Examples of docs/embedding.md. */
class EmbeddingTest {
  @Test
  void startsAndStops() {
    try (Vesper server = Vesper.builder().port(0).set("maxmemory", "100mb").start();
        Jedis redis = new Jedis(URI.create(server.uri()))) {
      redis.set("greeting", "hello");
      assertThat(redis.get("greeting")).isEqualTo("hello");
    }
  }

  @Test
  void commandsAreListed() {
    try (Vesper server = Vesper.builder().recordCommands().start();
        Jedis redis = new Jedis(server.host(), server.port())) {
      redis.get("price");
      assertThat(server.receivedCommands()).containsOnlyOnce(List.of("GET", "price"));
    }
  }

  @Test
  void clusterClientConnects() {
    try (Vesper server = Vesper.builder().singleNodeCluster().start();
        RedisClusterClient redis =
            RedisClusterClient.create(new HostAndPort(server.host(), server.port()))) {
      redis.mset("{ada}:cart", "3", "{ada}:name", "Ada");
      assertThat(redis.get("{ada}:name")).isEqualTo("Ada");
    }
  }

  @Test
  void codecTalksToAServer() throws IOException {
    try (Vesper server = Vesper.builder().start();
        Socket socket = new Socket(server.host(), server.port())) {
      socket.getOutputStream().write(RespEncoder.command("INCRBY", "visits", "3"));
      RespDecoder decoder = new RespDecoder();
      byte[] buffer = new byte[4096];
      RespValue reply;
      while ((reply = decoder.next()) == null) {
        int count = socket.getInputStream().read(buffer);
        if (count < 0) {
          throw new EOFException();
        }
        decoder.feed(buffer, 0, count);
      }
      assertThat(reply).isEqualTo(new RespValue.Int(3));
    }
  }

  @Test
  void anHourTakesNoTime() {
    ManualClock clock = new ManualClock();
    try (Vesper server = Vesper.builder().clock(clock).start();
        Jedis redis = new Jedis(URI.create(server.uri()))) {
      redis.set("session", "ada");
      redis.expire("session", 3600);
      clock.advance(Duration.ofHours(1));
      assertThat(redis.exists("session")).isFalse();
    }
  }
}
