package dev.vesper.rdb;

import static dev.vesper.type.Samples.TIGHT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.rdb.DumpPayload.BadFooterException;
import dev.vesper.type.Value;
import dev.vesper.type.stream.StreamValue;
import dev.vesper.type.string.StringValue;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DumpPayloadTest {
  @Test
  void checksumIsCrc64Jones() {
    assertThat(Crc64.update(0, Bytes.of("123456789").array(), 0, 9)).isEqualTo(0xe9c6d914c4b8d9caL);
  }

  @Test
  void valuesComeBackAndShareNothingWithThePayload() throws RdbException {
    for (Value value : Values.assorted(12)) {
      Bytes padded = Bytes.of("pad").concat(DumpPayload.encode(Values.FORMATS, value, 10));
      Value restored = DumpPayload.decode(Values.FORMATS, padded.slice(3, padded.length()), TIGHT);
      Arrays.fill(padded.array(), (byte) 0);
      assertThat(Values.contents(restored)).isEqualTo(Values.contents(value));
    }
  }

  @Test
  void streamOfRedis8LoadsUnlessItIsDamaged() throws RdbException {
    // No entries, and a group without consumers.
    String stream = "00 00 0101 0000 0000 00 01 0167 0101 00 00 00";
    for (String body :
        List.of("1a" + stream + "3c 32 00 00 00", "1b" + stream + "00 3c 32 00 00 00")) {
      assertThat(((StreamValue) ofRedis8(body)).groups()).hasSize(1);
    }
    assertThatThrownBy(() -> ofRedis8("1b" + stream + "00 00 32 00 00 00"))
        .hasMessageContaining("out of range");
    assertThatThrownBy(() -> ofRedis8("1b" + stream + "01" + "00".repeat(16)))
        .hasMessageContaining("not pending");
  }

  @Test
  void metadataOfAKeyIsPassedOver() throws RdbException {
    assertThat(ofRedis8("f3 01 01020304 0207 050161 00" + "00 0176").packed())
        .isEqualTo(Bytes.of("v"));
  }

  @Test
  void arrayOfRedis8HasNumbersAsTheyWereWritten() throws RdbException {
    String elements =
        "00 01 f9ffffffffffffff 01 02 0000000000000840 02 02 0000000000000080 03 03 0178";
    assertThat(Values.contents(ofRedis8("1c 04 01 02" + elements)))
        .startsWith("0 -7", "1 3.0", "2 -0.0", "3 x", "2");
    assertThatThrownBy(() -> ofRedis8("1c 02 00 00030178 00030178"))
        .hasMessageContaining("duplicate");
  }

  private static Value ofRedis8(String body) throws RdbException {
    byte[] payload = HexFormat.of().parseHex(body.replace(" ", "") + "0e00" + "00".repeat(8));
    return DumpPayload.decode(Values.FORMATS, Bytes.wrap(payload), TIGHT, false);
  }

  @Test
  void badFooterIsToldFromBadData() throws RdbException {
    Value value = StringValue.of(Bytes.of("text"));
    Bytes flipped = DumpPayload.encode(Values.FORMATS, value, 10);
    flipped.array()[2]++;
    for (Bytes payload :
        List.of(flipped, DumpPayload.encode(Values.FORMATS, value, 16), Bytes.of("short"))) {
      assertThatThrownBy(() -> DumpPayload.decode(Values.FORMATS, payload, TIGHT))
          .isInstanceOf(BadFooterException.class);
    }
    List<Bytes> libraries = List.of(Bytes.of("one"), Bytes.of("two"));
    Bytes functions = DumpPayload.encodeFunctions(libraries, 10);
    assertThat(DumpPayload.decodeFunctions(functions)).isEqualTo(libraries);
    assertThatThrownBy(() -> DumpPayload.decode(Values.FORMATS, functions, TIGHT))
        .isExactlyInstanceOf(RdbException.class);
  }

  @Test
  void damagedDataIsRefusedOrGivesASoundValue() throws RdbException {
    Random random = new Random(9);
    int refused = 0;
    for (Value value : Values.assorted(12)) {
      Bytes payload = DumpPayload.encode(Values.FORMATS, value, 12);
      for (int round = 0; round < 2000; round++) {
        Bytes damaged = payload.copy();
        for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
          int at = random.nextInt(damaged.length() - 10);
          damaged.array()[at] =
              (byte)
                  (random.nextBoolean()
                      ? random.nextInt()
                      : damaged.at(at) + random.nextInt(5) - 2);
        }
        Value accepted;
        try {
          accepted = DumpPayload.decode(Values.FORMATS, damaged, TIGHT, false);
        } catch (RdbException e) {
          refused++;
          continue;
        }
        Value again =
            DumpPayload.decode(
                Values.FORMATS, DumpPayload.encode(Values.FORMATS, accepted, 12), TIGHT);
        assertThat(again.type()).isEqualTo(accepted.type());
        List<String> contents = Values.contents(accepted);
        assertThat(Values.contents(again).subList(0, contents.size() - 1))
            .isEqualTo(contents.subList(0, contents.size() - 1));
      }
    }
    assertThat(refused).isGreaterThan(10_000);
  }
}
