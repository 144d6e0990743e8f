package dev.vesper.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.Vesper;
import dev.vesper.junit.Faults;
import java.net.ConnectException;
import java.net.Socket;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestContextManager;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

/** The application's own properties name servers that are not there. */
@SpringBootTest(
    classes = WithVesperTest.Application.class,
    properties = {
      "spring.data.redis.url=redis://127.0.0.1:1",
      "spring.data.redis.sentinel.master=main",
      "spring.data.redis.sentinel.nodes=127.0.0.1:1"
    })
@WithVesper(settings = "requirepass=p@ss word")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class WithVesperTest {
  @Configuration(proxyBeanMethods = false)
  @ImportAutoConfiguration(DataRedisAutoConfiguration.class)
  static class Application {}

  @Autowired StringRedisTemplate redis;
  @Autowired Vesper server;
  @Autowired Faults faults;

  @BeforeAll
  void store() {
    redis.opsForValue().set("fixture", "kept");
  }

  @RepeatedTest(2)
  void dataStaysButFaultsAndCommandsDoNot() {
    assertThat(redis.opsForValue().get("fixture")).isEqualTo("kept");
    assertThat(server.receivedCommands()).containsOnlyOnce(List.of("GET", "fixture"));
    faults.fail("GET", "ERR broken");
    assertThatThrownBy(() -> redis.opsForValue().get("fixture")).hasRootCauseMessage("ERR broken");
  }

  @Nested
  class InANestedClass {
    @Test
    void outerAnnotationHolds(@Autowired StringRedisTemplate client, @Autowired Vesper inner) {
      client.hasKey("nested");
      assertThat(inner.receivedCommands()).contains(List.of("EXISTS", "nested"));
    }
  }

  @SpringBootTest(classes = Application.class)
  @WithVesper(cluster = true)
  static class Clustered {}

  @Test
  void applicationReachesAClusterAsACluster() {
    LettuceConnectionFactory connections =
        context(Clustered.class).getBean(LettuceConnectionFactory.class);
    assertThat(connections.isClusterAware()).isTrue();
    assertThat(new StringRedisTemplate(connections).opsForValue().increment("n")).isEqualTo(1);
  }

  @Configuration(proxyBeanMethods = false)
  static class LastWords {
    boolean reachedServer;

    @Bean
    DisposableBean client(Environment properties) {
      return () -> {
        String host = properties.getRequiredProperty("spring.data.redis.host");
        int port = properties.getRequiredProperty("spring.data.redis.port", Integer.class);
        try (Socket socket = new Socket(host, port)) {
          reachedServer = socket.isConnected();
        }
      };
    }
  }

  @SpringJUnitConfig(LastWords.class)
  @WithVesper
  static class First {}

  @SpringJUnitConfig(LastWords.class)
  @WithVesper
  static class Second {}

  @SpringJUnitConfig(Object.class)
  static class Without {}

  @SpringJUnitConfig(Object.class)
  @WithVesper(settings = "maxmemory")
  static class Malformed {}

  @Test
  void serverLivesAsLongAsTheCachedContextAndOutlivesItsBeans() {
    TestContext first = new TestContextManager(First.class).getTestContext();
    Vesper shared = first.getApplicationContext().getBean(Vesper.class);
    LastWords beans = first.getApplicationContext().getBean(LastWords.class);
    assertThat(context(Second.class).getBean(Vesper.class)).isSameAs(shared);

    first.markApplicationContextDirty(null);
    assertThat(beans.reachedServer).isTrue();
    assertThatThrownBy(() -> new Socket(shared.host(), shared.port()).close())
        .isInstanceOf(ConnectException.class);
  }

  @Test
  void contextWithoutTheAnnotationHasNoServer() {
    assertThat(context(Without.class).getBeanNamesForType(Vesper.class)).isEmpty();
  }

  @Test
  void settingWithoutAValueIsRefused() {
    assertThatThrownBy(() -> context(Malformed.class)).hasMessageContaining("name=value");
  }

  private static ApplicationContext context(Class<?> test) {
    return new TestContextManager(test).getTestContext().getApplicationContext();
  }
}
