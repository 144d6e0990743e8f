package dev.vesper.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataTypes;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.ModuleKeys;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.TestEngine;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What JSON and the sketches must do as any other type does. */
class ModuleTypesTest extends ServerTest {
  @Test
  void logReplicaAndSnapshotGoOnToTheSameState() throws IOException {
    RunningServer master = start("appendonly", "yes");
    Client client = master.connect();
    ModuleKeys.fill(client, 100);
    ModuleKeys.dumps(
        client); // which merges the digest's buffer, as the snapshots do in their copies
    client.given("BGREWRITEAOF");
    Await.until("the rewrite", () -> client.info("aof_rewrite_in_progress").equals("0"));
    Client replica =
        start("dir", Files.createDirectory(dir.resolve("replica")).toString()).connect();
    replica.given("REPLICAOF 127.0.0.1 " + master.port());
    Await.until("the copy", () -> replica.info("master_link_status").equals("up"));
    ModuleKeys.write(client, 100, 700);
    client.expect("WAIT 1 60000", ":1");
    List<String> state = ModuleKeys.dumps(client);
    assertThat(ModuleKeys.dumps(replica)).isEqualTo(state);
    master.close();
    assertThat(ModuleKeys.dumps(start("appendonly", "yes").connect())).isEqualTo(state);
  }

  @Test
  void copyDoesNotSeeLaterWrites() {
    Client client = new TestEngine().connect();
    ModuleKeys.fill(client, 900);
    List<String> state = ModuleKeys.dumps(client);
    ModuleKeys.KEYS.forEach(key -> client.expect("COPY " + key + " " + key + " DB 1", ":1"));
    ModuleKeys.write(client, 900, 1000);
    List<String> later = ModuleKeys.dumps(client);
    assertThat(later).doesNotContainAnyElementsOf(state);
    client.given("SELECT 1");
    assertThat(ModuleKeys.dumps(client)).isEqualTo(state);
    ModuleKeys.write(client, 900, 1000);
    assertThat(ModuleKeys.dumps(client)).isEqualTo(later);
  }

  @Test
  void largeValuesSurviveTheirCommandsAndTheirPayloads() throws IOException {
    Client client = new TestEngine().connect();
    ModuleKeys.fill(client, 50);
    String rows = "[" + "{\"k\":\"some text\"},".repeat(30_000) + "0]";
    client.ask(
        List.of(
            "JSON.SET", "json", "$.s", "{\"q\\\"\\\\'\\n\":[1," + rows + ",2],\"\":" + rows + "}"));
    client.given("DEL bloom cms", "BF.RESERVE bloom 0.01 1000000", "CMS.INITBYDIM cms 100000 3");
    ModuleKeys.write(client, 0, 50);
    List<String> state = ModuleKeys.dumps(client);
    client.given("FLUSHALL");
    DataTypes types = Extensions.builtIn().types();
    for (int i = 0; i < state.size(); i++) {
      Value value =
          DumpPayload.decode(types.formats(), Bytes.of(state.get(i)), EncodingLimits.DEFAULTS);
      Rebuild steps = new Rebuild(Bytes.of(ModuleKeys.KEYS.get(i)));
      types.of(value).rebuild(value, steps);
      steps.forEachRemaining(
          step ->
              step.forEach(
                  command -> {
                    client.send(command.words());
                    assertThat(client.read()).doesNotStartWith("-");
                  }));
    }
    assertThat(ModuleKeys.dumps(client).equals(state)).isTrue();
  }

  @Test
  void savedFileOpens() throws IOException {
    Files.copy(Path.of("src/test/resources/modules.rdb"), dir.resolve("dump.rdb"));
    Client fresh = new TestEngine().connect();
    ModuleKeys.fill(fresh, 20);
    assertThat(ModuleKeys.dumps(start().connect())).isEqualTo(ModuleKeys.dumps(fresh));
  }

  @Test
  void filterThatCannotGrowLogsOnlyWhatItTook() {
    TestEngine engine = new TestEngine();
    Client client = engine.connect();
    client.given("BF.RESERVE b 1e-100 1 EXPANSION 32768");
    client.given(
        "BF.MADD b "
            + IntStream.range(0, 32_768).mapToObj(i -> "i" + i).collect(Collectors.joining(" ")));
    for (int i = 0; client.ask("BF.CARD b").number() < 32_768; i++) {
      client.given("BF.ADD b j" + i);
    }
    engine.takeEffects();
    assertThat(client.call("BF.MADD b last more")).startsWith("[:1, -ERR problem inserting");
    assertThat(String.join(" ", engine.takeEffects())).contains("last").doesNotContain("more");
  }

  @Test
  void onlyTheBuiltInModulesMayBeLoaded() {
    assertThat(RunningServer.config(dir, "loadmodule", "/opt/modules/rejson.so").meaningless())
        .contains("loadmodule");
    assertThatThrownBy(() -> RunningServer.config(dir, "loadmodule", "/opt/redistimeseries.so"))
        .hasMessageContaining("not supported");
  }
}
