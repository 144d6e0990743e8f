package dev.vesper.script;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Client;
import dev.vesper.testing.TestEngine;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvalTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  private String eval(String script) {
    return client.ask(List.of("EVAL", script, "1", "k", "v")).toString();
  }

  @Test
  void valuesBecomeReplies() {
    assertThat(eval("return {KEYS[1],ARGV[1],3.9,true,{ok='A'},{err='B c'},nil,1}"))
        .isEqualTo("[\"k\", \"v\", :3, :1, +A, -B c]");
  }

  @Test
  void resp3RepliesKeepTheirTypes() {
    client.given("HELLO 3", "HSET k f 1", "ZADD z 1.5 m");
    assertThat(eval("return redis.call('hgetall','k')")).isEqualTo("[\"f\", \"1\"]");
    assertThat(
            eval(
                "redis.setresp(3) return {redis.call('hgetall','k'),redis.call('zscore','z','m'),false}"))
        .isEqualTo("[%[\"f\", \"1\"], ,1.5, #f]");
  }

  @Test
  void errorsSayWhereTheyHappened() {
    client.given("SET k v");
    assertThat(eval("\nredis.call('lpush','k',1)"))
        .matches("-WRONGTYPE .* script: \\p{XDigit}{40}, on @user_script:2\\.");
    assertThat(client.info("errorstat_WRONGTYPE")).isEqualTo("count=1");
    assertThat(eval("error({})")).startsWith("-ERR unknown error script: ");
    assertThat(eval("return redis.pcall('nope').err")).contains("Unknown Redis command");
  }

  @Test
  void onlyTheEffectsAreLogged() {
    eval(
        "redis.call('set','a',1) redis.call('get','a') redis.set_repl(redis.REPL_NONE)"
            + " redis.call('set','b',1) redis.set_repl(redis.REPL_ALL) redis.call('incr','a') error()");
    assertThat(engine.takeEffects()).containsExactly("MULTI", "set a 1", "incr a", "EXEC");
    client.expect("EXISTS b", ":1");
  }

  @Test
  void nothingLeaksToTheClientOrTheNextScript() {
    eval("redis.call('select',1) redis.call('set','k',1) cjson.encode_number_precision(1)");
    eval("setfenv(0,{}) redis.setresp(3)");
    client.expect("EXISTS k", ":0");
    assertThat(
            eval("return {loadstring('return cjson.encode(1.25)')(),redis.call('get','k')==false}"))
        .isEqualTo("[\"1.25\", :1]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x=1",
        "redis.call=nil",
        "rawset(_G,'x',1)",
        "setmetatable(_G,nil)",
        "getmetatable(_G).__index=nil",
        "getmetatable('').__index=nil",
        "table.insert(math,1)"
      })
  void sharedTablesAreReadOnly(String script) {
    assertThat(eval(script)).contains("Attempt to modify a readonly table");
  }

  @ParameterizedTest
  @ValueSource(strings = {"io", "require", "dofile", "loadfile", "print", "debug", "luajava"})
  void nothingReachesOutside(String name) {
    assertThat(eval("return " + name)).contains("nonexistent global variable '" + name + "'");
  }

  @Test
  void runawayScriptsFailAndTheServerLives() {
    assertThat(eval("return ('x'):rep(2^40)")).startsWith("-ERR not enough memory");
    assertThat(eval("local function f() f() end f()")).contains("stack overflow");
    assertThat(eval("return 1")).isEqualTo(":1");
  }

  @Test
  void readOnlyScriptsCannotWrite() {
    String refusal = "-ERR Write commands are not allowed from read-only scripts.";
    assertThat(client.call("EVAL_RO \"redis.call('publish','a',1)\" 0")).startsWith(refusal);
    assertThat(eval("#!lua flags=no-writes\nredis.call('del','k')")).startsWith(refusal);
  }

  @Test
  void flagsDecideWhatRunsInAFullMemory() {
    client.given("SET k v", "CONFIG SET maxmemory 1");
    assertThat(eval("redis.call('set','a',1)")).startsWith("-OOM");
    assertThat(eval("#!lua\nreturn 1")).startsWith("-OOM");
    assertThat(eval("#!lua flags=no-writes\nreturn 1")).isEqualTo(":1");
    assertThat(eval("#!lua flags=allow-oom\nreturn redis.call('incr','a')")).isEqualTo(":1");
    assertThat(eval("redis.call('del','a') return redis.call('incr','a')")).isEqualTo(":1");
  }

  @Test
  void writePauseHoldsOnlyScriptsThatMayWrite() {
    client.given("CLIENT PAUSE 1000 WRITE");
    TestEngine.LocalClient writer = engine.connect();
    writer.send("EVAL \"return 1\" 0");
    assertThat(eval("#!lua flags=no-writes\nreturn 2")).isEqualTo(":2");
    assertThat(writer.hasReply()).isFalse();
    client.given("CLIENT UNPAUSE");
    assertThat(writer.read()).isEqualTo(":1");
  }

  @Test
  void leastRecentlyUsedEvalScriptIsEvictedButNoLoadedOne() {
    String loaded = client.ask("SCRIPT LOAD \"return 'kept'\"").text();
    for (int i = 0; i <= 500; i++) {
      eval("return " + i);
      eval("return 0");
    }
    String first = Script.sha1(Bytes.of("return 0"));
    String second = Script.sha1(Bytes.of("return 1"));
    client.expect("SCRIPT EXISTS " + loaded + " " + first + " " + second, "[:1, :1, :0]");
    assertThat(client.info("evicted_scripts")).isEqualTo("1");
    assertThat(client.info("number_of_cached_scripts")).isEqualTo("501");
  }
}
