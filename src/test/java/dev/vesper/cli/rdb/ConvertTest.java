package dev.vesper.cli.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Client;
import dev.vesper.testing.RealRedis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConvertTest extends ToolTestBase {
  private String out() {
    return dir.resolve("out.rdb").toString();
  }

  @ParameterizedTest
  @ValueSource(ints = {9, 10, 11, 12, 13, 14, 15})
  void everyVersionHoldsTheSameKeys(int version) {
    String file =
        dump(
            "SET a v EX 9",
            "SADD s x",
            "ZADD z 1.5 m",
            "HSET h f v",
            "SELECT 5",
            "RPUSH l a b",
            "XADD x 1-1 f v",
            "XGROUP CREATE x g 0 ENTRIESREAD 0");
    assertThat(run("convert", file, out(), "--rdb-version", "" + version).err()).isEmpty();
    assertThat(run("check", out()).out()).contains("RDB version  " + version, "correct");
    assertThat(run("export", out()).out()).hasLineCount(6).isEqualTo(run("export", file).out());
  }

  @Test
  void valkeyLoadsItsFormWithFieldLifetimes() {
    String file = dump("HSET h f v g w", "HPEXPIREAT h 4000000000000 FIELDS 1 f", "XADD x 1-1 f v");
    assertThat(run("convert", file, dir.resolve("valkey.rdb").toString(), "--rdb-version=80").err())
        .isEmpty();
    try (RealRedis valkey = new RealRedis(RealRedis.VALKEY_9, dir, "--dbfilename", "valkey.rdb");
        Client client = valkey.connect()) {
      client.expect("HPEXPIRETIME h FIELDS 2 f g", "[:4000000000000, :-1]");
      client.expect("XLEN x", ":1");
    }
  }

  @Test
  void withoutModulesOnlyPlainKeysAreLeft() {
    String file = dump("HSET h t v", "JSON.SET j $ 1", "BF.ADD b x", "FT.CREATE i SCHEMA t TEXT");
    assertThat(run("convert", file, out(), "--rdb-version=80", "--without-modules").err())
        .contains("left out the modules' keys and definitions: 3");
    assertThat(run("export", out()).out()).hasLineCount(1).contains("\"hash\"");
    try (RealRedis valkey = new RealRedis(RealRedis.VALKEY_9, dir, "--dbfilename", "out.rdb");
        Client client = valkey.connect()) {
      client.expect("KEYS *", "[\"h\"]");
    }
  }

  @Test
  void olderRedisLoadsTheResult() throws IOException {
    input = Files.readAllBytes(Path.of(dump("SADD s x", "XADD x 1-1 f v")));
    Files.write(dir.resolve("dump.rdb"), run("convert", "-", "-", "--rdb-version=10").bytes());
    try (RealRedis redis = new RealRedis(dir);
        Client client = redis.connect()) {
      client.expect("SMEMBERS s", "[\"x\"]");
      client.expect("XLEN x", ":1");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          13 | arrays          | ARSET a 0 x
          13 | stream-nacks    | XADD x 1 f v;XGROUP CREATE x g 0;XNACK x g FAIL IDS 1 1 FORCE
          12 | stream-producers | XADD x IDMP p m * f v
          11 | field-ttls      | HSET h f v;HEXPIRE h 9 FIELDS 1 f
          10 | stream-metadata | XGROUP CREATE x g 0 MKSTREAM;XGROUP CREATECONSUMER x g c
          9  | stream-metadata | XADD x 1-1 f v;XDEL x 1-1
          9  | functions       | FUNCTION LOAD "#!lua name=l\\nredis.register_function('f', function() end)"
          """)
  void stopsRatherThanLoseAnythingUnlessTold(int version, String loss, String commands)
      throws IOException {
    String file = dump(commands.split(";", -1));
    Files.writeString(Path.of(out()), "earlier");
    Result refused = run("convert", file, out(), "--rdb-version=" + version, "--drop=modules");
    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.err()).contains("--drop " + loss, "--rdb-version " + (version + 1));
    assertThat(Path.of(out())).hasContent("earlier");
    assertThat(dir).isDirectoryNotContaining("glob:**/temp-*");

    assertThat(run("convert", file, out(), "--rdb-version=" + version, "--drop", loss).err())
        .contains("dropped");
    assertThat(run("check", out()).status()).isZero();
  }

  @Test
  void expiredFieldIsNoLossAndDoesNotComeBack() {
    String file = dump("HSET h old v new v", "HPEXPIRE h 5 FIELDS 1 old");
    clock = InstantSource.fixed(Instant.ofEpochMilli(NOW + 6));
    assertThat(run("convert", file, out(), "--rdb-version=9").status()).isZero();
    server("out.rdb").expect("HKEYS h", "[\"new\"]");
  }

  @Test
  void modulesAndTrailingCommandsAreLossesToo() {
    input = Bytes.wrap(withModuleKey()).concat(Bytes.of("*1\r\n")).toArray();
    assertThat(run("convert", "-", out(), "--rdb-version=12").err()).contains("--drop modules");
    assertThat(run("convert", "-", out(), "--rdb-version=12", "--drop=modules").err())
        .contains("--drop trailing-data");
    assertThat(Path.of(out())).doesNotExist();
    assertThat(run("convert", "-", out(), "--rdb-version=12", "--drop=all").status()).isZero();
  }

  @Test
  void originalIsNeverOverwritten() {
    String file = dump("SET a v");
    Result result =
        run(
            "convert",
            file,
            dir.resolve(".").resolve(Path.of(file).getFileName()).toString(),
            "--rdb-version=9");
    assertThat(result.status()).isEqualTo(2);
    assertThat(run("check", file).out()).contains("RDB version  14");
  }
}
