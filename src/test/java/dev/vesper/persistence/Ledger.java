package dev.vesper.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * A client that numbers its writes, so that what survives a crash can be checked. Each round adds
 * its number to a key of every type: in one transaction, or, for every other client, one by one.
 */
final class Ledger {
  private static final List<String> WRITES =
      List.of(
          "INCR n:@",
          "RPUSH l:@ #",
          "HSET h:@ # v",
          "SADD s:@ m#",
          "ZADD z:@ # m#",
          "XADD x:@ #-1 f v",
          "APPEND a:@ x",
          "SETBIT b:@ # 1",
          "JSON.ARRAPPEND j:@ $ #",
          "BF.ADD bf:@ #",
          "CF.ADD cf:@ #",
          "CMS.INCRBY cms:@ i 1",
          "TOPK.ADD top:@ i",
          "TDIGEST.ADD td:@ #",
          "ARSET ar:@ # v",
          "HSETEX hx:@ EX 90000 FIELDS 1 # v",
          "HINCRBY doc:@ n 1");
  private static final List<String> COUNTS =
      List.of(
          "INCRBY n:@ 0",
          "LLEN l:@",
          "HLEN h:@",
          "SCARD s:@",
          "ZCARD z:@",
          "XLEN x:@",
          "STRLEN a:@",
          "BITCOUNT b:@",
          "JSON.ARRLEN j:@",
          "BF.CARD bf:@",
          "EVAL \"return redis.call('CF.INFO', KEYS[1])[8]\" 1 cf:@",
          "CMS.QUERY cms:@ i",
          "TOPK.COUNT top:@ i",
          "EVAL \"return redis.call('TDIGEST.INFO', KEYS[1])[14]\" 1 td:@",
          "ARCOUNT ar:@",
          "HLEN hx:@",
          "EVAL \"return tonumber(redis.call('HGET', KEYS[1], 'n')) or 0\" 1 doc:@");

  /** For the types that a write does not make. Each fails if its key is there. */
  private static final List<String> CREATES =
      List.of(
          "JSON.SET j:@ $ [] NX",
          "BF.RESERVE bf:@ 1e-12 10000", // a smaller one takes some new items for old ones
          "CF.RESERVE cf:@ 64 EXPANSION 2",
          "CMS.INITBYDIM cms:@ 10 2",
          "TOPK.RESERVE top:@ 2",
          "TDIGEST.CREATE td:@",
          "FT.CREATE ix@ PREFIX 1 doc:@ SCHEMA n NUMERIC");

  private final String id;
  private final boolean inTransactions;

  /** Single writes, of which a round has one for each type. */
  private volatile long acknowledged;

  private long next;

  Ledger(int id) {
    this.id = Integer.toString(id);
    this.inTransactions = id % 2 == 0;
  }

  long acknowledged() {
    return acknowledged;
  }

  /** Writes until the connection breaks or a write is refused. */
  void write(Client client) {
    try {
      while (inTransactions ? writeRound(client) : !client.ask(line(next++)).isError()) {
        acknowledged = next;
      }
    } catch (UncheckedIOException serverIsGone) {
      // That is how each run ends.
    }
  }

  private boolean writeRound(Client client) {
    client.send("MULTI");
    WRITES.forEach(write -> client.send(line(next++)));
    client.send("EXEC");
    for (int i = 0; i <= WRITES.size(); i++) {
      client.next();
    }
    return !client.next().isError();
  }

  private String line(long position) {
    String round = Long.toString(position / WRITES.size() + 1);
    return WRITES.get((int) (position % WRITES.size())).replace("@", id).replace("#", round);
  }

  /** Asserts that the server holds a whole prefix of the writes, of at least this length. */
  long verify(Client client, long least) {
    List<Long> counts =
        COUNTS.stream()
            .map(count -> client.ask(count.replace("@", id)))
            .map(reply -> (reply.type() == '*' ? reply.get(0) : reply).number())
            .toList();
    long stored = counts.stream().mapToLong(Long::longValue).sum();
    assertThat(stored).as("client " + id + " has " + counts).isGreaterThanOrEqualTo(least);
    for (int i = 0; i < counts.size(); i++) {
      long rounds =
          stored / WRITES.size() + (!inTransactions && i < stored % WRITES.size() ? 1 : 0);
      assertThat(counts.get(i)).as("client " + id + " has " + counts).isEqualTo(rounds);
    }
    long last = counts.get(counts.size() - 1);
    if (last > 0) {
      long left = client.ask("HTTL hx:" + id + " FIELDS 1 " + last).get(0).number();
      assertThat(left).as("a field's time to live").isPositive();
      String query = "FT.SEARCH ix%s \"@n:[%d %d]\" LIMIT 0 0".formatted(id, last, last);
      Await.until("the index", () -> client.ask(query).get(0).number() == 1);
    }
    return stored;
  }

  /** Verifies, and goes on from what the server holds. */
  void resume(Client client) {
    if (acknowledged == 0) {
      CREATES.forEach(create -> client.ask(create.replace("@", id)));
    }
    next = verify(client, acknowledged);
    acknowledged = next;
  }
}
