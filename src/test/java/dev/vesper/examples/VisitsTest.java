package dev.vesper.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.spring.WithVesper;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.data.redis.core.StringRedisTemplate;

@SpringBootTest
@WithVesper(manualClock = true)
class VisitsTest {
  @Autowired StringRedisTemplate redis;
  @Autowired ManualClock clock;

  @Test
  void visitIsForgotten() {
    redis.opsForValue().set("visit", "ada", Duration.ofDays(1));
    assertThat(redis.hasKey("visit")).isTrue();
    clock.advance(Duration.ofDays(1));
    assertThat(redis.hasKey("visit")).isFalse();
  }
}
