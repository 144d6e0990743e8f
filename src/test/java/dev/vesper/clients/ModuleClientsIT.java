package dev.vesper.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.ServerTest;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.json.JsonPath;
import io.lettuce.core.json.JsonType;
import io.lettuce.core.protocol.ProtocolVersion;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.redisson.Redisson;
import org.redisson.api.RBloomFilterNative;
import org.redisson.api.RCuckooFilter;
import org.redisson.api.RJsonBucket;
import org.redisson.api.RTDigest;
import org.redisson.api.RTopK;
import org.redisson.api.RedissonClient;
import org.redisson.codec.Jackson3Codec;
import org.redisson.config.Config;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.RedisJsonTemplate;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.json.Path2;

/** JSON and the sketches, through the clients' own interfaces for them. */
class ModuleClientsIT extends ServerTest {
  record Van(String plate, int load, boolean ready, List<String> stops) {}

  private static final Van VAN = new Van("KX-é", 12, true, List.of("mill"));
  private static final String TEXT = "{\"load\":12,\"stops\":[\"mill\"]}";

  @ParameterizedTest
  @EnumSource
  void jedisUsesEveryType(RedisProtocol protocol) {
    var options =
        DefaultJedisClientConfig.builder().protocol(protocol).timeoutMillis(60_000).build();
    try (var jedis =
        redis.clients.jedis.RedisClient.builder()
            .hostAndPort("127.0.0.1", start().port())
            .clientConfig(options)
            .build()) {
      jedis.jsonSet("van", TEXT);
      assertThat(jedis.jsonArrAppendWithEscape("van", Path2.of("stops"), "quay"))
          .containsExactly(2L);
      jedis.jsonNumIncrBy("van", Path2.of("load"), 0.5);
      assertThat(jedis.jsonGet("van", Path2.of("$..[?(@ == 'quay')]")).toString()).contains("quay");
      assertThat(jedis.jsonMGet(Path2.of("load"), "van").get(0).getDouble(0)).isEqualTo(12.5);
      assertThat(jedis.jsonType("van", Path2.of("stops"))).containsExactly(List.class);

      assertThat(jedis.bfMAdd("b", "x", "x")).containsExactly(true, false);
      var header = jedis.bfScanDump("b", 0);
      for (var chunk = header; chunk.getKey() != 0; chunk = jedis.bfScanDump("b", chunk.getKey())) {
        jedis.bfLoadChunk("copy", chunk.getKey(), chunk.getValue());
      }
      assertThat(jedis.bfMExists("copy", "x", "y")).containsExactly(true, false);
      assertThat(jedis.cfAdd("c", "x")).isTrue();
      assertThat(jedis.cfInfo("c")).containsEntry("Number of items inserted", 1L);
      jedis.cmsInitByProb("m", 0.01, 0.01);
      assertThat(jedis.cmsIncrBy("m", "x", 3)).isEqualTo(3);
      jedis.topkReserve("t", 2);
      jedis.topkAdd("t", "x", "y", "x");
      assertThat(jedis.topkListWithCount("t")).containsEntry("x", 2L);
      jedis.tdigestCreate("d");
      assertThat(jedis.tdigestMin("d")).isNaN();
      jedis.tdigestAdd("d", 1, 2, 3);
      assertThat(jedis.tdigestByRank("d", 1, 9)).containsExactly(2.0, Double.POSITIVE_INFINITY);
    }
  }

  @ParameterizedTest
  @EnumSource
  void lettuceEditsADocument(ProtocolVersion protocol) {
    try (RedisClient client = RedisClient.create(RedisURI.create("127.0.0.1", start().port()))) {
      client.setOptions(ClientOptions.builder().protocolVersion(protocol).build());
      var redis = client.connect().sync();
      assertThat(redis.jsonSet("van", JsonPath.ROOT_PATH, TEXT)).isEqualTo("OK");
      assertThat(redis.jsonArrappend("van", JsonPath.of("$.stops"), "\"quay\""))
          .containsExactly(2L);
      assertThat(redis.jsonNumincrby("van", JsonPath.of("$.load"), 1).get(0).intValue())
          .isEqualTo(13);
      assertThat(redis.jsonType("van", JsonPath.of("$.stops"))).containsExactly(JsonType.ARRAY);
      assertThat(redis.jsonObjkeys("van", JsonPath.ROOT_PATH)).containsExactly("load", "stops");
      assertThat(redis.jsonGet("van", JsonPath.of("$.stops[-1]")).get(0)).hasToString("[\"quay\"]");
      assertThat(redis.jsonDel("van", JsonPath.of("$.stops[*]"))).isEqualTo(2);
    }
  }

  @Test
  void redissonUsesBucketsAndSketches() {
    Config config = new Config().setNettyThreads(2).setThreads(2);
    config
        .useSingleServer()
        .setAddress("redis://127.0.0.1:" + start().port())
        .setConnectionMinimumIdleSize(2)
        .setTimeout(60_000);
    RedissonClient redisson = Redisson.create(config);
    try {
      RJsonBucket<Van> bucket = redisson.getJsonBucket("van", new Jackson3Codec<>(Van.class));
      bucket.set(VAN);
      assertThat(bucket.getAndSet(new Van("BR", 0, false, List.of()))).isEqualTo(VAN);
      assertThat(bucket.compareAndSet("load", 0, 1)).isTrue();
      assertThat(bucket.arrayAppend("stops", "quay")).isOne();
      assertThat(bucket.incrementAndGet("load", 2)).isEqualTo(3);
      assertThat(bucket.getAndDelete()).isEqualTo(new Van("BR", 3, false, List.of("quay")));

      RBloomFilterNative<String> bloom = redisson.getBloomFilterNative("b");
      bloom.init(0.01, 100);
      assertThat(bloom.add("x")).isTrue();
      assertThat(bloom.exists(List.of("x", "y"))).containsExactly("x");
      RCuckooFilter<String> cuckoo = redisson.getCuckooFilter("c");
      assertThat(cuckoo.add("x")).isTrue();
      assertThat(cuckoo.remove("x")).isTrue();
      RTopK<String> top = redisson.getTopK("t");
      top.init(2);
      top.add(List.of("x", "y", "x"));
      assertThat(top.list()).containsExactly("x", "y");
      RTDigest digest = redisson.getTDigest("d");
      digest.create();
      digest.add(1, 2, 3);
      assertThat(digest.quantile(0.5)).containsExactly(2.0);
    } finally {
      redisson.shutdown();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void springTemplateMapsObjects(boolean withLettuce) {
    var server = new RedisStandaloneConfiguration("127.0.0.1", start().port());
    var factory =
        withLettuce ? new LettuceConnectionFactory(server) : new JedisConnectionFactory(server);
    factory.start();
    try {
      RedisJsonTemplate<String> template = RedisJsonTemplate.create(factory);
      assertThat(template.set("van", VAN)).isTrue();
      assertThat(template.array("van").path("$.stops").append("quay")).containsExactly(2L);
      assertThat(template.bool("van").path("$.ready").toggle()).containsExactly(false);
      assertThat(template.get("van").as(Van.class))
          .isEqualTo(new Van("KX-é", 12, false, List.of("mill", "quay")));
      assertThat(template.delete("van")).isTrue();
    } finally {
      factory.stop();
    }
  }
}
