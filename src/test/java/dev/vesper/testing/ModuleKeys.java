package dev.vesper.testing;

import java.util.List;
import java.util.stream.IntStream;

/** A key of each type that Redis has as a module. */
public final class ModuleKeys {
  /** Makes them, small. */
  public static final List<String> CREATE =
      List.of(
          "JSON.SET json $ '{\"a\":[1,2.5,null],\"s\":\"text\",\"n\":0}'",
          "BF.RESERVE bloom 0.01 4",
          "CF.RESERVE cuckoo 8 EXPANSION 2",
          "CMS.INITBYDIM cms 5 2",
          "TOPK.RESERVE topk 3 2 2 0.9",
          "TDIGEST.CREATE digest COMPRESSION 5");

  public static final List<String> KEYS =
      List.of("json", "bloom", "cuckoo", "cms", "topk", "digest");

  private ModuleKeys() {}

  /** A write to each, in the order of the keys. */
  public static List<String> writes(int n) {
    return List.of(
        "JSON.ARRAPPEND json $.a " + n,
        "BF.ADD bloom i" + n,
        "CF.ADD cuckoo i" + n,
        "CMS.INCRBY cms i" + n + " 2",
        "TOPK.INCRBY topk i" + n % 11 + " 3",
        "TDIGEST.ADD digest " + n);
  }

  public static void write(Client client, int from, int to) {
    IntStream.range(from, to).forEach(n -> writes(n).forEach(client::given));
  }

  /** Makes the keys and writes to each so many times. */
  public static void fill(Client client, int rounds) {
    CREATE.forEach(client::given);
    write(client, 0, rounds);
  }

  /** The payloads of DUMP. */
  public static List<String> dumps(Client client) {
    return KEYS.stream().map(key -> client.ask("DUMP " + key).text()).toList();
  }
}
