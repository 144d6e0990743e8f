package dev.vesper.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.testing.ServerTest;
import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.ProtocolVersion;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisAPI;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class VertxClientTest extends ServerTest {
  @ParameterizedTest
  @EnumSource
  void pooledClientRunsCommandsBatchesAndScripts(ProtocolVersion protocol) {
    RedisOptions options =
        new RedisOptions()
            .setConnectionString(
                "redis://:secret@127.0.0.1:" + start("requirepass", "secret").port() + "/2")
            .setPreferredProtocolVersion(protocol)
            .setMaxPoolWaiting(100);
    Redis client = Redis.createClient(vertx, options);
    RedisAPI redis = RedisAPI.api(client);
    Future.all(Stream.generate(() -> redis.incr("n")).limit(100).toList()).await();
    assertThat(redis.get("n").await().toInteger()).isEqualTo(100);
    List<Response> replies =
        client
            .batch(
                List.of(
                    Request.cmd(Command.HSET, "user", "name", "Ada"),
                    Request.cmd(Command.HGETALL, "user")))
            .await();
    assertThat(replies.get(1).get("name")).hasToString("Ada");
    assertThat(redis.eval(List.of("return ARGV[1] .. 0.1", "0", "é")).await().toString())
        .isEqualTo("é0.1");
    assertThatThrownBy(() -> redis.incr("user").await()).hasMessageStartingWith("WRONGTYPE");
    client.close().await();
  }
}
