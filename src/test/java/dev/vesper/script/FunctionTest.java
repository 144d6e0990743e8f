package dev.vesper.script;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.TestEngine;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FunctionTest extends ServerTest {
  private final TestEngine engine = new TestEngine();
  private final Client client = engine.connect();

  private static String load(String option, String library, String function, String body) {
    return "FUNCTION LOAD %s \"#!lua name=%s\\nredis.register_function('%s',function(keys,args) %s end)\""
        .formatted(option, library, function, body);
  }

  @Test
  void functionGetsKeysAndArgumentsAndIsLoggedAsItsEffects() {
    client.expect(load("", "l", "put", "return redis.call('set',keys[1],args[1])"), "\"l\"");
    assertThat(engine.takeEffects()).singleElement().asString().startsWith("FUNCTION LOAD");
    client.expect("FCALL PUT 1 k v", "+OK");
    assertThat(engine.takeEffects()).containsExactly("set k v");
    assertThat(client.call("FCALL_RO put 1 k v")).contains("script with write flag");
  }

  @Test
  void failedReplacementChangesNothing() {
    client.given(load("", "a", "f", "return 1"), load("", "b", "g", "return 2"));
    client.expect(load("", "a", "f", ""), "-ERR Library 'a' already exists");
    client.expect(load("REPLACE", "a", "g", ""), "-ERR Function g already exists");
    client.expect("FCALL f 0", ":1");
    client.given(load("REPLACE", "a", "h", "return 3"));
    client.expect("FCALL f 0", "-ERR Function not found");
    assertThat(client.info("number_of_functions")).isEqualTo("2");
  }

  @Test
  void dumpIsRestoredByPolicy() {
    client.given(load("", "a", "f", "return 1"));
    String dump = client.ask("FUNCTION DUMP").text();
    client.given(load("REPLACE", "a", "f", "return 2"), load("", "b", "g", ""));
    assertThat(client.ask(List.of("FUNCTION", "RESTORE", dump)).text()).contains("already exists");
    client.ask(List.of("FUNCTION", "RESTORE", dump, "REPLACE"));
    client.expect("FCALL f 0", ":1");
    assertThat(client.info("number_of_libraries")).isEqualTo("2");
    client.ask(List.of("FUNCTION", "RESTORE", dump, "FLUSH"));
    assertThat(client.info("number_of_libraries")).isEqualTo("1");
  }

  @Test
  void loadingCodeCanNeitherRunCommandsNorTakeLong() {
    assertThat(client.call("FUNCTION LOAD \"#!lua name=l\\nredis.call('ping')\""))
        .contains("nonexistent global variable 'call'");
    assertThat(client.call("FUNCTION LOAD \"#!lua name=l\\nwhile true do end\""))
        .endsWith("FUNCTION LOAD timeout");
    client.expect("FUNCTION LIST", "[]");
  }

  @ParameterizedTest
  @CsvSource({"no, SAVE", "yes, PING"})
  void librariesSurviveARestart(String appendOnly, String last) {
    try (RunningServer server = start("appendonly", appendOnly)) {
      Client before = server.connect();
      before.given(load("", "a", "f", "return redis.call('incr','n')"), load("", "b", "g", ""));
      before.given("FUNCTION DELETE b", "FCALL f 0", last);
    }
    Client after = start("appendonly", appendOnly).connect();
    after.expect("FCALL f 0", ":2");
    after.expect("FCALL g 0", "-ERR Function not found");
  }
}
