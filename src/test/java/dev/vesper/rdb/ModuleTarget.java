package dev.vesper.rdb;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.LittleEndian;
import dev.vesper.fuzz.Target;
import dev.vesper.testing.Client;
import dev.vesper.testing.ModuleKeys;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Any input as the payload of a module's type, or as a filter's header. A value that is accepted
 * must take writes, and then survive a dump and a restore.
 */
public final class ModuleTarget implements Target {
  private static final int CHECKSUM = Long.BYTES;

  private final Client client = new TestEngine().connect();

  @Override
  public List<byte[]> seeds() {
    client.given("FLUSHALL");
    ModuleKeys.fill(client, 12);
    Stream<String> payloads =
        ModuleKeys.dumps(client).stream().map(dump -> dump.substring(0, dump.length() - CHECKSUM));
    Stream<String> headers =
        Stream.of("BF.SCANDUMP bloom 0", "CF.SCANDUMP cuckoo 0")
            .map(line -> client.ask(line).get(1).text());
    return Stream.concat(payloads, headers).map(text -> text.getBytes(ISO_8859_1)).toList();
  }

  @Override
  public void run(byte[] input) {
    String header = new String(input, ISO_8859_1);
    byte[] sealed = Arrays.copyOf(input, input.length + CHECKSUM);
    LittleEndian.putLong(sealed, input.length, Crc64.update(0, input, 0, input.length));
    attempt(List.of("RESTORE", "k", "0", new String(sealed, ISO_8859_1)));
    attempt(List.of("BF.LOADCHUNK", "k", "1", header));
    attempt(List.of("CF.LOADCHUNK", "k", "1", header));
  }

  private void attempt(List<String> words) {
    client.given("DEL k");
    if (client.ask(words).isError() || isGoneOrLarge()) {
      return;
    }
    for (int n = 0; n < 3; n++) {
      ModuleKeys.writes(n).forEach(write -> client.ask(write.replaceFirst(" \\w+", " k")));
    }
    Stream.of("CF.DEL k i1", "TOPK.LIST k", "TDIGEST.RANK k 3", "TDIGEST.QUANTILE k 0.5")
        .forEach(client::ask);
    // One item may make a filter grow a millionfold, past what a reply may hold.
    if (isGoneOrLarge()) {
      return;
    }
    assertThat(client.ask(List.of("RESTORE", "k", "0", client.ask("DUMP k").text(), "REPLACE")))
        .hasToString("+OK");
  }

  /** A hash is gone if the time of all its fields is up. */
  private boolean isGoneOrLarge() {
    Reply bytes = client.ask("MEMORY USAGE k");
    return bytes.type() == '_' || bytes.number() > 100_000;
  }
}
