package dev.vesper.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.Vesper;
import dev.vesper.junit.Faults;
import dev.vesper.junit.VesperExtension;
import java.net.URI;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import redis.clients.jedis.Jedis;

@ExtendWith(VesperExtension.class)
class RetryTest {
  @Test
  void secondTrySucceeds(Vesper server, Faults faults) {
    faults.fail("INCR", "LOADING not yet", 1);
    try (Jedis redis = new Jedis(URI.create(server.uri()))) {
      assertThatThrownBy(() -> redis.incr("visits")).hasMessage("LOADING not yet");
      assertThat(redis.incr("visits")).isEqualTo(1);
    }
  }
}
