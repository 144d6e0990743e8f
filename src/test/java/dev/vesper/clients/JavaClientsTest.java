package dev.vesper.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.ServerTest;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.Range;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.SetArgs;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.protocol.ProtocolVersion;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.RedisProtocol;
import redis.clients.jedis.Transaction;

class JavaClientsTest extends ServerTest {
  @ParameterizedTest
  @EnumSource
  void jedisWorks(RedisProtocol protocol) {
    var options =
        DefaultJedisClientConfig.builder()
            .protocol(protocol)
            .clientName("jedis")
            .timeoutMillis(60_000)
            .build();
    try (Jedis jedis = new Jedis(new HostAndPort("127.0.0.1", start().port()), options)) {
      assertThat(jedis.set("greeting", "こんにちは")).isEqualTo("OK");
      assertThat(jedis.strlen("greeting")).isEqualTo(15);
      assertThat(jedis.clientGetname()).isEqualTo("jedis");
      try (Pipeline pipeline = jedis.pipelined()) {
        IntStream.range(0, 1000).forEach(i -> pipeline.incr("n"));
      }
      Transaction transaction = jedis.multi();
      transaction.get("n");
      transaction.del("n", "greeting");
      assertThat(transaction.exec()).containsExactly("1000", 2L);
      assertThat(jedis.configGet("databases")).containsEntry("databases", "16");
      String sha = jedis.scriptLoad("return {KEYS[1], ARGV[1] + 1}");
      assertThat(jedis.evalsha(sha, 1, "k", "41")).isEqualTo(List.of("k", 42L));
      jedis.functionLoad(
          "#!lua name=l\nredis.register_function('f', function(_, a) return a[1] end)");
      assertThat(jedis.fcall("f", List.of(), List.of("echo"))).isEqualTo("echo");
    }
  }

  @ParameterizedTest
  @EnumSource
  void lettuceWorks(ProtocolVersion protocol) {
    try (RedisClient client = RedisClient.create(RedisURI.create("127.0.0.1", start().port()))) {
      client.setOptions(ClientOptions.builder().protocolVersion(protocol).build());
      StatefulRedisConnection<String, String> connection = client.connect();
      RedisCommands<String, String> redis = connection.sync();
      assertThat(redis.set("k", "v", SetArgs.Builder.ex(1000).nx())).isEqualTo("OK");
      assertThat(redis.ttl("k")).isPositive();
      assertThat(redis.incrbyfloat("f", 0.5)).isEqualTo(0.5);
      assertThat(redis.scan().getKeys()).containsExactlyInAnyOrder("k", "f");
      assertThat(redis.get("missing")).isNull();
      String script = "return redis.call('incrbyfloat', KEYS[1], 1 / 4)";
      assertThat(redis.<String>eval(script, ScriptOutputType.VALUE, "f")).isEqualTo("0.75");
      String id = redis.xadd("events", Map.of("n", "1"));
      assertThat(redis.xrange("events", Range.unbounded()))
          .singleElement()
          .satisfies(entry -> assertThat(entry.getId()).isEqualTo(id));
    }
  }
}
