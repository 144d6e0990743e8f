package dev.vesper.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.memory.Budget;
import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CursorMemoryTest {
  private final TestEngine engine = new TestEngine(Map.of(), new Budget(64 << 20));
  private final Client client = engine.connect();

  @BeforeEach
  void create() {
    client.given("FT.CREATE i SCHEMA t TEXT");
    for (int i = 0; i < 1000; i++) {
      client.given("HSET d" + i + " t word pad " + "x".repeat(10_000));
    }
  }

  @Test
  void abandonedCursorsLeaveRoomForOtherClients() {
    for (int rows : List.of(500, 50, 5)) {
      String query =
          "FT.AGGREGATE i * LOAD 1 pad LIMIT 0 " + rows + " WITHCURSOR COUNT 1 TIMEOUT 0";
      for (int i = 0; i < 20; i++) {
        client.ask(query);
      }
      assertThat(client.call(query)).startsWith("-OOM open cursors");
    }

    Client other = engine.connect();
    String words = IntStream.range(0, 5000).mapToObj(i -> "w" + i).collect(Collectors.joining(" "));
    other.ask(List.of("HSET", "new", "t", words));
    other.expect("FT.SEARCH i w77 NOCONTENT", "[:1, \"new\"]");

    engine.advance(301_000);
    assertThat(
            other.ask("FT.AGGREGATE i * LOAD 1 pad WITHCURSOR COUNT 1 TIMEOUT 0").get(1).number())
        .isPositive();
  }

  @Test
  void cursorWhoseFirstPageIsRefusedIsNotKept() {
    Reply reply =
        client.ask(
            "FT.AGGREGATE i * LOAD 1 pad APPLY @pad AS again LIMIT 0 600 WITHCURSOR TIMEOUT 0");
    assertThat(reply.toString()).startsWith("-OOM");
    assertThat(client.call("FT.INFO i")).contains("+index_total, :0");
  }
}
