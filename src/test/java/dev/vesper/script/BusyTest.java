package dev.vesper.script;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.config.Config;
import dev.vesper.server.ServerVerticle;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.TestEngine;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.nio.file.Path;
import java.time.InstantSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BusyTest {
  private static final String KILLED = "-ERR Script killed by user with SCRIPT KILL...";

  private final TestEngine engine = new TestEngine();
  private final Client owner = engine.connect();
  private final TestEngine.LocalClient other = engine.connect();

  private static String eval(String script) {
    return "EVAL \"" + script + "\" 0";
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "while true do redis.call('ping') end",
        "while true do pcall(function() while true do end end) end",
        "table.sort({1,2},function() while true do end end)",
        "('a'):gsub('.',function() while true do end end)",
        "coroutine.wrap(function() while true do end end)()",
        "('a'):rep(99):find(('a*'):rep(30)..'b')"
      })
  void othersWaitAndThenAreRefusedUntilTheKill(String script) {
    owner.send(eval(script));
    other.send("PING");
    engine.advance(4999);
    assertThat(other.hasReply()).isFalse();
    engine.advance(1);
    assertThat(other.read()).startsWith("-BUSY");
    assertThat(other.call("FUNCTION KILL")).startsWith("-BUSY");
    other.expect("SCRIPT KILL", "+OK");
    assertThat(owner.read()).startsWith(KILLED);
    other.expect(eval("return 1"), ":1");
    assertThat(other.call("SCRIPT KILL")).startsWith("-NOTBUSY");
  }

  @Test
  void transactionGoesOnAfterItsScriptIsKilled() {
    owner.given("MULTI", eval("while true do end"), eval("return redis.call('incr','n')"));
    owner.send("EXEC");
    engine.advance(5000);
    other.expect("SCRIPT KILL", "+OK");
    assertThat(owner.read()).startsWith("[" + KILLED).endsWith(", :1]");
  }

  @Test
  void scriptThatHasWrittenCannotBeKilled() {
    owner.send(eval("redis.call('set','k',1) while true do end"));
    engine.advance(5000);
    assertThat(other.call("SCRIPT KILL")).startsWith("-UNKILLABLE");
  }

  @Test
  void longScriptStaysAtomic() {
    owner.send(eval("for i=1,2e5 do redis.call('incr','n') end"));
    other.expect("GET n", "\"200000\"");
  }

  @Test
  void busyFunctionIsShownAndKilled() {
    owner.given(
        "FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f',function() while true do end end)\"");
    owner.send("FCALL f 0");
    engine.advance(5000);
    assertThat(other.ask("FUNCTION STATS").get(1).toString())
        .isEqualTo(
            "[\"name\", \"f\", \"command\", [\"FCALL\", \"f\", \"0\"], \"duration_ms\", :5000]");
    other.expect("FUNCTION KILL", "+OK");
    assertThat(owner.read()).startsWith(KILLED);
  }

  @Test
  void killArrivesOverASocketOnTheScriptsOwnEventLoop(@TempDir Path directory) {
    Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    Config config = RunningServer.config(directory, "lua-time-limit", "10");
    try (RunningServer server =
        new RunningServer(vertx, new ServerVerticle(config, InstantSource.system()))) {
      server.verticle().loaded().await();
      Client looping = server.connect();
      Client killer = server.connect();
      looping.send(eval("while true do pcall(function() while true do end end) end"));
      Await.until("the server is busy", () -> killer.call("PING").startsWith("-BUSY"));
      killer.expect("SCRIPT KILL", "+OK");
      assertThat(looping.read()).startsWith(KILLED);
      killer.expect("PING", "+PONG");
    } finally {
      vertx.close().await();
    }
  }
}
