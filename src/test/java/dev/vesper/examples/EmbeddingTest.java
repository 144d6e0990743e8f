package dev.vesper.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.Vesper;
import java.net.URI;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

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
