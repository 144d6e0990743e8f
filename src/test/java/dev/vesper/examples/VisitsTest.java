package dev.vesper.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.Vesper;
import dev.vesper.junit.VesperExtension;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.redis.core.StringRedisTemplate;

class VisitsTest {
  @RegisterExtension
  static final VesperExtension REDIS =
      VesperExtension.perClass(Vesper.builder().clock(new ManualClock()));

  @Test
  void visitIsForgotten(Vesper server, ManualClock clock) {
    String setting = "--spring.data.redis.url=" + server.uri();
    try (ConfigurableApplicationContext app = SpringApplication.run(Application.class, setting)) {
      StringRedisTemplate redis = app.getBean(StringRedisTemplate.class);
      redis.opsForValue().set("visit", "ada", Duration.ofDays(1));
      assertThat(redis.hasKey("visit")).isTrue();
      clock.advance(Duration.ofDays(1));
      assertThat(redis.hasKey("visit")).isFalse();
    }
  }
}
