package dev.vesper.engine.write;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.WriteListener;
import dev.vesper.testing.TestEngine;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class WritePathTest {
  @Test
  void listenerGetsDatabaseKeyAndEventOfEveryChange() {
    TestEngine engine = new TestEngine();
    List<String> heard = new ArrayList<>();
    engine
        .parts()
        .shard()
        .writes()
        .addListener(
            new WriteListener() {
              @Override
              public void changed(Database database, Bytes key, KeyEvent event) {
                heard.add(database.index() + " " + key + " " + event.name() + " " + event.kind());
              }
            });
    engine
        .connect()
        .given(
            "SELECT 2",
            "RPUSH a x",
            "RENAME a b",
            "GET c",
            "PEXPIRE b 5",
            "XADD s 1 f v",
            "XGROUP CREATE s g 0");
    engine.advance(200);
    assertThat(heard)
        .containsExactly(
            "2 a rpush WRITE",
            "2 a rename_from WRITE",
            "2 b rename_to WRITE",
            "2 b expire WRITE",
            "2 s xadd WRITE",
            "2 s xgroup-create QUIET",
            "2 b expired REMOVAL");
  }
}
