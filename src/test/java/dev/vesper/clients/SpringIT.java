package dev.vesper.clients;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.ServerTest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.cache.RedisCacheWriter;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;
import org.springframework.session.FindByIndexNameSessionRepository;
import org.springframework.session.Session;
import org.springframework.session.data.redis.RedisIndexedSessionRepository;
import org.springframework.session.data.redis.config.annotation.web.http.EnableRedisIndexedHttpSession;
import org.springframework.session.events.AbstractSessionEvent;
import org.springframework.session.events.SessionCreatedEvent;
import org.springframework.session.events.SessionDeletedEvent;
import org.springframework.session.events.SessionExpiredEvent;

class SpringIT extends ServerTest {
  @EnableRedisIndexedHttpSession
  static class Application implements ApplicationListener<AbstractSessionEvent> {
    private final BlockingQueue<AbstractSessionEvent> events = new LinkedBlockingQueue<>();

    @Override
    public void onApplicationEvent(AbstractSessionEvent event) {
      events.add(event);
    }

    /** The user in the next event, which is of this type. */
    String next(Class<? extends AbstractSessionEvent> type) throws InterruptedException {
      AbstractSessionEvent event = events.poll(60, SECONDS);
      assertThat(event).isInstanceOf(type);
      return event.getSession().getAttribute(USER);
    }
  }

  private static final String USER = FindByIndexNameSessionRepository.PRINCIPAL_NAME_INDEX_NAME;

  private LettuceConnectionFactory connections;

  @BeforeEach
  void connect() {
    connections = new LettuceConnectionFactory("127.0.0.1", start().port());
    connections.start();
  }

  @AfterEach
  void disconnect() {
    connections.destroy();
  }

  @Test
  void templateRunsCommandsAndScripts() {
    StringRedisTemplate redis = new StringRedisTemplate(connections);
    assertThat(redis.opsForValue().setIfAbsent("lock", "me", Duration.ofHours(1))).isTrue();
    assertThat(redis.opsForValue().setIfAbsent("lock", "you", Duration.ofHours(1))).isFalse();
    RedisScript<Boolean> unlock =
        RedisScript.of(
            "return redis.call('get', KEYS[1]) == ARGV[1] and redis.call('del', KEYS[1])",
            Boolean.class);
    assertThat(redis.execute(unlock, List.of("lock"), "you")).isFalse();
    assertThat(redis.execute(unlock, List.of("lock"), "me")).isTrue();
    redis.opsForHash().putAll("user", Map.of("name", "Ada"));
    assertThat(redis.opsForHash().entries("user")).isEqualTo(Map.of("name", "Ada"));
    redis.opsForZSet().add("scores", "a", 1.5);
    assertThat(redis.opsForZSet().incrementScore("scores", "a", 1)).isEqualTo(2.5);
    assertThat(redis.keys("*")).containsExactlyInAnyOrder("user", "scores");
  }

  @Test
  void cacheKeepsAValueUntilItIsCleared() {
    Cache cache =
        RedisCacheManager.builder(
                RedisCacheWriter.create(connections, writer -> writer.immediateWrites()))
            .cacheDefaults(
                RedisCacheConfiguration.defaultCacheConfig().entryTtl(Duration.ofHours(1)))
            .build()
            .getCache("prices");
    assertThat(cache.get("tea", () -> 3)).isEqualTo(3);
    assertThat(cache.get("tea", () -> 4)).isEqualTo(3);
    assertThat(new StringRedisTemplate(connections).getExpire("prices::tea")).isBetween(1L, 3600L);
    cache.clear();
    assertThat(cache.get("tea")).isNull();
  }

  @Test
  void sessionsAreIndexedAndTheirEndsAreAnnounced() throws InterruptedException {
    try (var context = new AnnotationConfigApplicationContext()) {
      context.getBeanFactory().registerSingleton("connections", connections);
      context.register(Application.class);
      context.refresh();
      Application application = context.getBean(Application.class);
      var sessions = context.getBean(RedisIndexedSessionRepository.class);

      String id = signIn(sessions, "ada", Duration.ofHours(1));
      assertThat(application.next(SessionCreatedEvent.class)).isEqualTo("ada");
      assertThat(sessions.findByPrincipalName("ada")).containsOnlyKeys(id);
      sessions.deleteById(id);
      assertThat(application.next(SessionDeletedEvent.class)).isEqualTo("ada");

      id = signIn(sessions, "bob", Duration.ofSeconds(1));
      assertThat(application.next(SessionCreatedEvent.class)).isEqualTo("bob");
      assertThat(application.next(SessionExpiredEvent.class)).isEqualTo("bob");
      assertThat(sessions.findByPrincipalName("bob")).doesNotContainKey(id);
    }
  }

  private static <S extends Session> String signIn(
      FindByIndexNameSessionRepository<S> sessions, String user, Duration idle) {
    S session = sessions.createSession();
    session.setAttribute(USER, user);
    session.setMaxInactiveInterval(idle);
    sessions.save(session);
    return session.getId();
  }
}
