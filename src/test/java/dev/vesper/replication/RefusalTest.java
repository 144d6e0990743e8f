package dev.vesper.replication;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.cluster.link.Node;
import dev.vesper.testing.Await;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.TestEngine;
import java.io.IOException;
import java.time.Duration;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A replica that cannot apply what its master sends. */
class RefusalTest extends ReplicationTestBase {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void failedCommandIsNotAcknowledgedAndAFullSyncMendsIt(boolean inTransaction) throws IOException {
    ManualClock clock = new ManualClock(TestEngine.START);
    Node master = node(Kind.VESPER);
    Node replica = node(Kind.VESPER, clock, "replica-read-only", "no");
    replica.follow(master.port());
    replica.awaitLink();
    replica.client().given("SET k string");
    if (inTransaction) {
      master.client().given("MULTI", "RPUSH k v", "SET after 1", "EXEC");
    } else {
      master.client().given("RPUSH k v", "SET after 1");
    }

    master.client().expect("WAIT 1 200", ":0");
    Await.until("the refusal", () -> replica.info("master_link_refusals").equals("1"));
    assertThat(replica.info("master_link_status")).isEqualTo("down");
    assertThat(replica.info("master_link_last_error")).contains("rpush", "WRONGTYPE");
    replica.client().expect("EXISTS after", ":0");

    clock.advance(Duration.ofSeconds(1));
    replica.awaitCaughtUpWith(master);
    replica.client().expect("LLEN k", ":1");
    assertThat(master.info("sync_full")).isEqualTo("2");
  }

  @Test
  void snapshotThatCannotBeLoadedIsAskedForLessAndLessOften() throws IOException {
    ManualClock clock = new ManualClock(TestEngine.START);
    Node master = node(Kind.VESPER);
    master.client().given("SELECT 9", "SET k v");
    Node replica = node(Kind.VESPER, clock, "databases", "4");
    replica.follow(master.port());
    for (int attempt = 1; attempt <= 3; attempt++) {
      String count = Integer.toString(attempt);
      Await.until("refusal " + count, () -> replica.info("master_link_refusals").equals(count));
      int seconds = 1 << (attempt - 1);
      assertThat(replica.info("master_link_retry_seconds")).isEqualTo(Integer.toString(seconds));
      assertThat(master.info("sync_full")).isEqualTo(count);
      clock.advance(Duration.ofSeconds(seconds));
    }
    assertThat(replica.info("master_link_last_error")).contains("database 9");
  }

  @Test
  void delayStopsAtAMinuteAndIsForgottenInTime() {
    Backoff backoff = new Backoff();
    LongStream.range(0, 100).forEach(backoff::refused);
    assertThat(backoff.remaining(99)).isEqualTo(60_000);
    backoff.refused(3_600_000);
    assertThat(backoff.remaining(3_600_000)).isEqualTo(1000);
  }

  @Test
  void writableReplicaLogsTheLossOfAHiddenKeyThatItOverwrites() throws IOException {
    Node replica = node(Kind.VESPER, "replica-read-only", "no", "appendonly", "yes");
    replica.follow(RealRedis.freePort());
    replica.client().given("SET k v PXAT 1", "RPUSH k v", "DEBUG LOADAOF");
    replica.client().expect("LLEN k", ":1");
  }
}
