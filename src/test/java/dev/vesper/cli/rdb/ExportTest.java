package dev.vesper.cli.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.rdb.RdbRecord;
import dev.vesper.testing.Client;
import dev.vesper.testing.RandomCommands;
import dev.vesper.testing.Reply;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExportTest extends ToolTestBase {
  private static final String LIBRARY =
      "FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() return 1 end)\"";
  private static final String[] STREAM = {
    "XADD x 1-1 a 1",
    "XADD x 2-1 a 2",
    "XADD x 3-1 a 3",
    "XADD x 4-1 a 4",
    "XADD x 5-1 a 5",
    "XGROUP CREATE x g 0",
    "XREADGROUP GROUP g c STREAMS x >",
    "XGROUP CREATECONSUMER x g idle",
    "XTRIM x MAXLEN 4",
    "XDEL x 3-1 5-1",
    "XADD empty MAXLEN 0 7-7 a 1"
  };

  @Test
  void commandsGiveTheKeyspaceThatLoadingGives() throws IOException {
    Client source = server("source.rdb");
    Client target = server("target.rdb");
    RandomCommands commands = new RandomCommands(9).withNewer();
    source.given(LIBRARY);
    for (int round = 0; round < 12; round++) {
      for (int i = 0; i < 200; i++) {
        source.ask(commands.nextWrite());
      }
      source.given("SAVE", "DEBUG RELOAD NOSAVE");
      target.given("FLUSHALL");
      pipe(run("export", dir.resolve("source.rdb").toString(), "--format", "resp").bytes(), target);
      target.given("SELECT 0");
      assertThat(RandomCommands.contents(target)).isEqualTo(RandomCommands.contents(source));
      for (String key : RandomCommands.KEYS) {
        for (String question :
            List.of(
                "PEXPIRETIME %s",
                "HPEXPIRETIME %s FIELDS 6 a b c d 0 1", "XINFO STREAM %s FULL COUNT 0")) {
          target.expect(question.formatted(key), source.call(question.formatted(key)));
        }
      }
    }
    target.expect("FCALL f 0", ":1");
  }

  @Test
  void largeKeyGoesInBatchesAndReplacesWhatWasThere() throws IOException {
    String file = dump("SELECT 3", "EVAL \"for i = 1, 2500 do redis.call('RPUSH', 'l', i) end\" 0");
    Client target = server("target.rdb");
    target.given("SELECT 3", "RPUSH l old", "SELECT 0");
    assertThat(pipe(run("export", file, "--format=resp").bytes(), target))
        .containsExactly("SELECT", "DEL", "RPUSH", "RPUSH", "RPUSH");
    target.expect("LLEN l", ":2500");
    target.expect("LINDEX l -1", "\"2500\"");
  }

  @Test
  void streamTooLargeForRestoreKeepsPendingEntriesThatWereDeleted() throws IOException {
    Client source = server("source.rdb");
    source.given(STREAM);
    source.given("SAVE");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Dump dump = new Dump(dir.resolve("source.rdb").toString(), types, Console.ofProcess());
        RespCommands out = new RespCommands(types, bytes, 0)) {
      for (RdbRecord record = dump.next(); record != null; record = dump.next()) {
        if (record instanceof RdbRecord.Entry entry) {
          out.key(entry);
        }
      }
    }
    Client target = server("target.rdb");
    assertThat(pipe(bytes.toByteArray(), target)).doesNotContain("RESTORE");
    for (String question : List.of("XINFO STREAM x FULL", "XINFO STREAM empty FULL")) {
      target.expect(question, source.call(question));
    }
  }

  @Test
  void jsonKeepsEveryByteAndShowsNoControlCharacter() {
    String file =
        dump(
            "SET \"\\xff\\x00\" \"\\xc3\\xa9\\x1b\\x7f\\xc2\\x9b\\xef\\xbf\\xbd\" PX 5",
            "HSET h \"\\xed\\xa0\\x80\" v",
            "HPEXPIRE h 7 FIELDS 1 \"\\xed\\xa0\\x80\"",
            "ZADD z -inf a 0.1 b",
            "SELECT 2",
            "RPUSH l 1 \"\"",
            "SADD s m",
            LIBRARY);
    assertThat(run("export", file).out().replace('"', '\'').lines())
        .containsExactlyInAnyOrder(
            "{'db':0,'key':{'base64':'/wA='},'type':'string','expires_at':1800000000005,'value':'é\\u001B\\u007F\\u009B\ufffd'}",
            "{'db':0,'key':'h','type':'hash','value':[{'field':{'base64':'7aCA'},'value':'v','expires_at':1800000000007}]}",
            "{'db':0,'key':'z','type':'zset','value':[{'member':'a','score':'-inf'},{'member':'b','score':0.1}]}",
            "{'db':2,'key':'l','type':'list','value':['1','']}",
            "{'db':2,'key':'s','type':'set','value':['m']}",
            "{'type':'function','value':'#!lua name=l\\nredis.register_function('f', function() return 1 end)'}");
  }

  @Test
  void jsonHasAStreamsGroups() {
    JsonObject stream =
        new JsonObject(run("export", dump(STREAM), "--match", "x").out()).getJsonObject("value");
    assertThat(stream.getJsonArray("entries").encode())
        .isEqualTo(
            "[{'id':'2-1','fields':['a','2']},{'id':'4-1','fields':['a','4']}]".replace('\'', '"'));
    JsonObject consumer =
        stream.getJsonArray("groups").getJsonObject(0).getJsonArray("consumers").getJsonObject(0);
    assertThat(consumer.getJsonArray("pending")).hasSize(5);
    assertThat(stream.getString("max_deleted_id")).isEqualTo("5-1");
  }

  @Test
  void keyMustPassEveryFilter() {
    String file = dump(LIBRARY, "MSET a1 v b1 v c1 v", "SADD a2 m", "SELECT 1", "SET a3 v");
    assertThat(keys("export", file, "--db", "1")).containsExactly("a3");
    assertThat(keys("export", file, "--type", "set,hash")).containsExactly("a2");
    assertThat(keys("export", file, "--db=0", "--type=string", "--match=a*", "--match=b?"))
        .containsExactly("a1", "b1");
  }

  @Test
  void whatHasExpiredIsLeftOutUnlessAskedFor() {
    String file = dump("SET gone v PX 5", "SET kept v", "HSET h f v", "HPEXPIRE h 5 FIELDS 1 f");
    clock = InstantSource.fixed(Instant.ofEpochMilli(NOW + 6));
    assertThat(keys("export", file)).containsExactly("kept");
    assertThat(keys("export", file, "--include-expired")).containsExactly("gone", "h", "kept");
  }

  @Test
  void moduleKeyStopsTheExportUnlessSkipped() {
    input = withModuleKey();
    assertThat(run("export", "-").status()).isEqualTo(1);
    assertThat(keys("export", "-", "--skip-module-keys")).containsExactly("s");
  }

  private List<String> keys(String... arguments) {
    Result result = run(arguments);
    assertThat(result.status()).as(result.err()).isZero();
    return result
        .out()
        .lines()
        .map(line -> new JsonObject(line).getString("key"))
        .sorted()
        .toList();
  }

  /** Returns the commands' names. */
  private static List<String> pipe(byte[] commands, Client target) throws IOException {
    List<String> names = new ArrayList<>();
    for (InputStream in = new ByteArrayInputStream(commands); in.available() > 0; ) {
      List<String> words = Reply.read(in).texts();
      assertThat(target.ask(words).toString()).as("%s", words).doesNotStartWith("-");
      names.add(words.get(0));
    }
    return names;
  }
}
