package dev.vesper.clients;

import dev.vesper.testing.Scripts;
import dev.vesper.testing.ServerTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptClientsIT extends ServerTest {
  @ParameterizedTest
  @ValueSource(strings = {"node-redis.js", "ioredis.js", "bullmq.js"})
  void nodeClientWorks(String script) throws Exception {
    Scripts.node(script, start().port());
  }

  @Test
  void redisPyWorks() throws Exception {
    Scripts.python("redis_py.py", start().port());
  }
}
