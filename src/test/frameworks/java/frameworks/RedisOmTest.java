package frameworks;

import static org.assertj.core.api.Assertions.assertThat;

import com.redis.om.spring.annotations.EnableRedisDocumentRepositories;
import com.redis.om.spring.autocomplete.Suggestion;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.data.geo.Distance;
import org.springframework.data.geo.Metrics;
import org.springframework.data.geo.Point;

class RedisOmTest {
  @SpringBootApplication
  @EnableRedisDocumentRepositories(basePackages = "frameworks")
  static class Application {}

  @Test
  void repositoryAnswersItsDerivedQueries() {
    try (ConfigurableApplicationContext context =
        SpringApplication.run(
            Application.class,
            "--spring.main.web-application-type=none",
            "--spring.data.redis.host=127.0.0.1",
            "--spring.data.redis.port=" + Integer.getInteger("redis.port"))) {
      Shops shops = context.getBean(Shops.class);
      Shop kettles =
          shops.save(
              new Shop(
                  "Copper kettles", Set.of("home", "hand-made"), new Point(2.35, 48.85), 1990));
      shops.save(new Shop("Corner tents", Set.of("outdoor"), new Point(13.4, 52.5), 2015));

      assertThat(shops.count()).isEqualTo(2);
      for (List<Shop> found :
          List.of(
              shops.findByName("kettle"),
              shops.findByNameStartingWith("Cop"),
              shops.findByTags(Set.of("hand-made")),
              shops.findByFoundedBetween(1980, 2000),
              shops.findByPlaceNear(new Point(2.3, 48.8), new Distance(20, Metrics.KILOMETERS)))) {
        assertThat(found).map(Shop::getName).containsExactly("Copper kettles");
      }
      assertThat(shops.findAll(PageRequest.of(0, 1, Sort.by("founded").descending())))
          .map(Shop::getName)
          .containsExactly("Corner tents");
      assertThat(shops.autoCompleteName("cor"))
          .map(Suggestion::getValue)
          .containsExactly("Corner tents");
      assertThat(shops.getAllTags()).containsExactlyInAnyOrder("home", "hand-made", "outdoor");
      shops.deleteById(kettles.getId());
      assertThat(shops.findByName("kettle")).isEmpty();
    }
  }
}
