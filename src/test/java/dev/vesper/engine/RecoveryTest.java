package dev.vesper.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Flag;
import dev.vesper.command.Handler;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.memory.Use;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import dev.vesper.testing.TestEngine;
import io.vertx.core.Future;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryTest extends ServerTest {
  private static void declare(Engine server, Flag flag, Handler handler) {
    server.commands().family("server").add("broken", 1, flag).runs(handler, "Fails.");
  }

  private static void onStorage(RunningServer server, Consumer<Engine> action) {
    server
        .verticle()
        .storage()
        .with(
            core -> {
              action.accept(core.engine());
              return Future.succeededFuture();
            })
        .await();
  }

  private static String whyStopped(RunningServer server) {
    return server.verticle().stopped().map("").otherwise(Throwable::getMessage).await();
  }

  @Test
  void failureBeforeAnyChangeIsOnlyAnError() {
    TestEngine engine = new TestEngine();
    declare(
        engine.parts(),
        Flag.WRITE,
        call -> {
          throw new OutOfMemoryError();
        });
    Client client = engine.connect();
    client.expect("BROKEN", "-" + OverBudgetException.REPLY);
    client.expect("SET k v", "+OK");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"BROKEN", "EVAL \"redis.call('set', 'half', 1) redis.pcall('broken')\" 0"})
  void failureAfterAWriteHasBegunStopsTheServerWithoutIt(String command) {
    RunningServer server = start("appendonly", "yes", "save", "3600 1");
    onStorage(
        server,
        engine ->
            declare(
                engine,
                Flag.WRITE,
                call -> {
                  call.db().delete(Bytes.of("kept"), KeyEvent.DEL);
                  throw new OutOfMemoryError();
                }));
    SocketClient client = server.connect();
    client.given("SET kept 1");
    client.send(command);
    assertThat(client.isClosedByServer()).isTrue();
    assertThat(whyStopped(server)).contains("ran out of heap in the middle of broken");
    assertThat(dir.resolve("dump.rdb")).doesNotExist();
    start("appendonly", "yes").connect().expect("KEYS *", "[\"kept\"]");
  }

  @Test
  void failureOnTheWayToOneSinkLeavesTheWriteOutOfAll() {
    RunningServer server = start("appendonly", "yes");
    SocketClient client = server.connect();
    client.given("SET kept 1", "MULTI", "SET a 1", "SET b 1");
    onStorage(
        server,
        engine ->
            engine
                .effects()
                .addSink(
                    (database, words) -> {
                      throw new IllegalStateException();
                    }));
    client.send("EXEC");
    assertThat(client.isClosedByServer()).isTrue();
    assertThat(whyStopped(server)).contains("on the way to the log or a replica");
    start("appendonly", "yes", "aof-load-truncated", "no").connect().expect("KEYS *", "[\"kept\"]");
  }

  @Test
  void throwOutsideAHandlerClosesItsClientAndNoOther() {
    RunningServer server = start();
    SocketClient unlucky = server.connect();
    SocketClient other = server.connect();
    onStorage(
        server,
        engine ->
            engine
                .gates()
                .close(
                    (session, command, args) -> {
                      if (command.name().equals("echo")) {
                        throw new IllegalStateException();
                      }
                      return null;
                    }));
    unlucky.sendRaw("ECHO lost\r\nPING\r\n");
    assertThat(unlucky.isClosedByServer()).isTrue();
    other.expect("PING", "+PONG");
  }

  @Test
  void errorInTheBackgroundStopsTheServerAndFreesItsPartOfTheBudget() {
    RunningServer server = start();
    server.connect().given("SETRANGE k 5000000 x");
    onStorage(
        server,
        engine ->
            engine
                .loop()
                .submit(
                    () -> {
                      throw new OutOfMemoryError();
                    }));
    assertThat(whyStopped(server)).contains("ran out of heap in the background");
    assertThat(server.verticle().storage().ledger().total(Use.DATA)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"appendonly, yes, 1", "save, 3600 1, 2"})
  void shutdownDoesNotWaitForAScriptThatNeverEnds(String setting, String value, int keys) {
    RunningServer server = start(setting, value, "busy-reply-threshold", "10");
    SocketClient client = server.connect();
    SocketClient other = server.connect();
    client.given("SET before 1");
    client.send("EVAL \"redis.call('set', 'half', 1) while true do end\" 0");
    Await.until("the script", () -> other.call("GET half").startsWith("-BUSY"));
    server.verticle().shutdown().await();
    start(setting, value).connect().expect("DBSIZE", ":" + keys);
  }

  @Test
  void shutdownDoesNotWaitForAClientThatNeverReads() {
    RunningServer server = start();
    SocketClient greedy = server.connect();
    SocketClient other = server.connect();
    greedy.given("SETRANGE big 30000000 x");
    greedy.send("GET big");
    Await.until("a backlog", () -> Long.parseLong(other.info("mem_clients_normal")) > 1 << 20);
    other.send("SHUTDOWN NOSAVE");
    assertThat(whyStopped(server)).isEmpty();
  }
}
