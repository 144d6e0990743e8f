package dev.vesper.cli.rdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataTypes;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.storage.Extensions;
import dev.vesper.testing.Client;
import dev.vesper.testing.ServerTest;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.UUID;

/** Makes files with a server, and runs the tools in this JVM. All clocks stand at {@link #NOW}. */
abstract class ToolTestBase extends ServerTest {
  static final long NOW = 1_800_000_000_000L;

  record Result(int status, Bytes output, String err) {
    byte[] bytes() {
      return output.toArray();
    }

    String out() {
      return output.toUtf8();
    }
  }

  InstantSource clock = InstantSource.fixed(Instant.ofEpochMilli(NOW));
  DataTypes types = Extensions.builtIn().types();
  byte[] input = {};
  boolean terminal;

  Client server(String fileName) {
    return start(clock, new Disk(), "dbfilename", fileName, "rdb-version", "14").connect();
  }

  /** The path of a version 12 file that holds what the commands make. */
  String dump(String... commands) {
    String name = UUID.randomUUID() + ".rdb";
    Client client = server(name);
    client.given(commands);
    client.given("SAVE");
    return dir.resolve(name).toString();
  }

  Result run(String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Result result = run(out, arguments);
    return new Result(result.status(), Bytes.wrap(out.toByteArray()), result.err());
  }

  Result run(OutputStream out, String... arguments) {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Console console =
        new Console(
            new ByteArrayInputStream(input),
            out,
            new PrintStream(err, true, UTF_8),
            false,
            terminal,
            clock);
    return new Result(
        RdbTools.run(types, List.of(arguments), console), Bytes.EMPTY, err.toString(UTF_8));
  }

  /** A file without a checksum, of a string "s" and a module's key "m". */
  static byte[] withModuleKey() {
    return Bytes.of(
            "REDIS0009\0\1s\1v\7\1m\201\105\342\122\70\337\221\54\0\2\1\0\377\0\0\0\0\0\0\0\0")
        .toArray();
  }
}
