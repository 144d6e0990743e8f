package dev.vesper.search;

import dev.vesper.Vesper;
import dev.vesper.testing.Await;
import dev.vesper.testing.Client;
import dev.vesper.testing.SocketClient;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Definitions go wherever the keys go. */
class DefinitionCopiesTest {
  private static final String[] DATA = {
    "FT.CREATE i PREFIX 1 d: FILTER @n>0 LANGUAGE german STOPWORDS 1 und SCHEMA t AS title TEXT WEIGHT 2 g TAG SEPARATOR ; CASESENSITIVE n NUMERIC SORTABLE v VECTOR HNSW 8 TYPE FLOAT64 DIM 1 DISTANCE_METRIC IP M 8",
    "FT.ALIASADD a i",
    "FT.SYNUPDATE i s haus heim",
    "HSET d:1 t 'Haus und Katzen' g A;b n 1",
    "HSET d:2 t Haus n 0",
    "FT.SUGADD s kettle 2 PAYLOAD p"
  };

  @TempDir Path dir;

  private static void expectData(Client client) {
    client.expect("FT._LIST", "[+i]");
    client.expect("FT.SEARCH a 'heim und katze @g:{A}' NOCONTENT", "[:1, \"d:1\"]");
    client.expect("FT.SEARCH a * LIMIT 0 0", "[:1]");
    client.expect("FT.SUGGET s ke WITHPAYLOADS", "[\"kettle\", \"p\"]");
  }

  private Vesper start() {
    return Vesper.builder().set("dir", dir.toString()).set("appendonly", "yes").start();
  }

  @Test
  void snapshotOfTheFirstReleaseWithSearchOpens() {
    Path file = Path.of("src/test/resources/released/0.2/search.rdb");
    try (Vesper server = Vesper.builder().rdb(file).start();
        SocketClient client = new SocketClient(server.port())) {
      expectData(client);
    }
  }

  @Test
  void logSnapshotAndFullSyncCarryThem() {
    try (Vesper server = start();
        SocketClient client = new SocketClient(server.port())) {
      client.given(DATA);
    }
    try (Vesper server = start();
        SocketClient client = new SocketClient(server.port())) {
      expectData(client);
      client.given("BGREWRITEAOF");
      Await.until("the rewrite", () -> client.info("aof_rewrite_in_progress").equals("0"));
    }
    try (Vesper server = start();
        SocketClient client = new SocketClient(server.port());
        Vesper copy = Vesper.builder().start();
        SocketClient replica = new SocketClient(copy.port())) {
      expectData(client);
      replica.given("FT.CREATE old SCHEMA t TEXT", "REPLICAOF 127.0.0.1 " + server.port());
      Await.until("the copy", () -> replica.info("master_link_status").equals("up"));
      expectData(replica);
      client.given("FT.DROPINDEX i DD", "WAIT 1 60000");
      replica.expect("FT._LIST", "[]");
      replica.expect("EXISTS d:1 d:2", ":1");
    }
  }
}
