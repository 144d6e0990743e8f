package dev.vesper.resp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.resp.RespValue.Array;
import dev.vesper.resp.RespValue.Attributed;
import dev.vesper.resp.RespValue.BigNumber;
import dev.vesper.resp.RespValue.Bool;
import dev.vesper.resp.RespValue.BulkError;
import dev.vesper.resp.RespValue.BulkString;
import dev.vesper.resp.RespValue.Int;
import dev.vesper.resp.RespValue.MapValue;
import dev.vesper.resp.RespValue.Null;
import dev.vesper.resp.RespValue.Push;
import dev.vesper.resp.RespValue.Real;
import dev.vesper.resp.RespValue.SetValue;
import dev.vesper.resp.RespValue.SimpleError;
import dev.vesper.resp.RespValue.SimpleString;
import dev.vesper.resp.RespValue.VerbatimString;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RespCodecTest {
  private final Random random = new Random(7);

  @Test
  void everyTypeHasItsWireForm() {
    MapValue map = new MapValue(List.of(Map.entry(new Int(1), new Bool(true))));
    assertWire("+OK\r\n", new SimpleString("OK"));
    assertWire("-ERR no\r\n", new SimpleError("ERR no"));
    assertWire(":-1\r\n", new Int(-1));
    assertWire("$15\r\nこんにちは\r\n", BulkString.of("こんにちは"));
    assertWire("$0\r\n\r\n", BulkString.of(""));
    assertWire("$-1\r\n", Null.BULK_STRING);
    assertWire("*0\r\n", Array.of());
    assertWire("*-1\r\n", Null.ARRAY);
    assertWire("*2\r\n*1\r\n:1\r\n_\r\n", Array.of(Array.of(new Int(1)), Null.RESP3));
    assertWire(",10\r\n", new Real(10));
    assertWire(",-0\r\n", new Real(-0.0));
    assertWire(",-inf\r\n", new Real(Double.NEGATIVE_INFINITY));
    assertWire(",nan\r\n", new Real(Double.NaN));
    assertWire("(18446744073709551616\r\n", new BigNumber(BigInteger.TWO.pow(64)));
    assertWire("!3\r\na\nb\r\n", new BulkError(BulkString.of("a\nb")));
    assertWire("=6\r\ntxt:hi\r\n", new VerbatimString("txt", BulkString.of("hi")));
    assertWire("%1\r\n:1\r\n#t\r\n", map);
    assertWire("~1\r\n#f\r\n", new SetValue(List.of(new Bool(false))));
    assertWire(">1\r\n:1\r\n", new Push(List.of(new Int(1))));
    assertWire("|1\r\n:1\r\n#t\r\n:2\r\n", new Attributed(map, new Int(2)));
  }

  @Test
  void commandIsAnArrayOfBulkStrings() {
    assertThat(RespEncoder.command("GET", "é"))
        .asString(UTF_8)
        .isEqualTo("*2\r\n$3\r\nGET\r\n$2\r\né\r\n");
  }

  @Test
  void plusSignAndStrayCrlfAreTolerated() {
    assertThat(decode(":+5\r\n")).isEqualTo(new Int(5));
    assertThat(decode("*2\r\n*1\r\n:1\r\n\r\n:2\r\n\r\n"))
        .isEqualTo(Array.of(Array.of(new Int(1)), new Int(2)));
  }

  @Test
  void lineBreaksCannotEnterSimpleValues() {
    assertThatThrownBy(() -> new SimpleString("a\rb")).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> new SimpleError("a\nb")).isInstanceOf(IllegalArgumentException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "?",
        "+a\nb\r\n",
        "+a\rb\r\n",
        ":\r\n",
        ":1.5\r\n",
        ":9223372036854775808\r\n",
        ":５\r\n",
        "$-2\r\n",
        "$\r\n",
        "$536870913\r\n",
        "$1\r\nab\r\n",
        "*-2\r\n",
        "*2147483648\r\n",
        "*2\r\n:1\r\n\r\n",
        "%-1\r\n",
        "#x\r\n",
        "_x\r\n",
        ",1d\r\n",
        "(1.0\r\n",
        "=2\r\nab\r\n"
      })
  void malformedInputFailsAfterTheValuesBeforeIt(String malformed) {
    RespDecoder decoder = new RespDecoder();
    decoder.feed((":1\r\n" + malformed).getBytes(UTF_8));
    assertThat(decoder.next()).isEqualTo(new Int(1));
    assertThatThrownBy(decoder::next).isInstanceOf(RespException.class);
    decoder.feed(":2\r\n".getBytes(UTF_8));
    assertThatThrownBy(decoder::next).isInstanceOf(RespException.class);
  }

  @Test
  void decodeWantsExactlyOneValue() {
    assertThatThrownBy(() -> decode("*2\r\n:1\r\n")).hasMessageContaining("incomplete");
    assertThatThrownBy(() -> decode(":1\r\n$1\r\n")).hasMessageContaining("more input");
  }

  @Test
  void nestingIsLimited() {
    assertThat(decode("*1\r\n".repeat(128) + "_\r\n")).isInstanceOf(Array.class);
    assertThatThrownBy(() -> decode("*1\r\n".repeat(129))).hasMessage("nested more than 128 deep");
  }

  @Test
  void declaredLengthsAllocateNothing() {
    List<RespDecoder> decoders = Stream.generate(RespDecoder::new).limit(1000).toList();
    for (RespDecoder decoder : decoders) {
      decoder.feed("*2147483647\r\n$536870912\r\nx".getBytes(UTF_8));
      assertThat(decoder.next()).isNull();
    }
    assertThat(decoders).allMatch(RespDecoder::hasPendingInput);
  }

  @Test
  void longStringsArriveOneByteAtATime() {
    String text = "x".repeat(2_000_000);
    RespValue value = Array.of(new SimpleString(text), BulkString.of(text));
    byte[] wire = RespEncoder.encode(value);
    assertThat(decodeInPieces(wire, IntStream.rangeClosed(1, wire.length).toArray()))
        .containsExactly(value);
  }

  @Test
  void randomValuesSurviveEverySplitPoint() {
    for (int round = 0; round < 300; round++) {
      List<RespValue> values = List.of(value(3), value(3));
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      values.forEach(value -> out.writeBytes(RespEncoder.encode(value)));
      byte[] wire = out.toByteArray();
      for (int split = 0; split <= wire.length; split++) {
        assertThat(decodeInPieces(wire, split, wire.length)).isEqualTo(values);
      }
    }
  }

  @Test
  void damagedInputIsRefusedOrReadAsAValidValue() {
    for (int round = 0; round < 20_000; round++) {
      byte[] wire = RespEncoder.encode(value(2));
      wire[random.nextInt(wire.length)] = (byte) random.nextInt();
      RespValue read;
      try {
        read = RespDecoder.decode(wire);
      } catch (RespException refused) {
        continue;
      }
      assertThat(RespDecoder.decode(RespEncoder.encode(read))).isEqualTo(read);
    }
  }

  private static void assertWire(String wire, RespValue value) {
    assertThat(RespEncoder.encode(value)).asString(UTF_8).isEqualTo(wire);
    assertThat(decode(wire)).isEqualTo(value);
  }

  private static RespValue decode(String wire) {
    return RespDecoder.decode(wire.getBytes(UTF_8));
  }

  private static List<RespValue> decodeInPieces(byte[] wire, int... ends) {
    RespDecoder decoder = new RespDecoder();
    List<RespValue> values = new ArrayList<>();
    int start = 0;
    for (int end : ends) {
      decoder.feed(wire, start, end - start);
      start = end;
      for (RespValue value; (value = decoder.next()) != null; ) {
        values.add(value);
      }
    }
    assertThat(decoder.hasPendingInput()).isFalse();
    return values;
  }

  private RespValue value(int depth) {
    return switch (random.nextInt(depth == 0 ? 10 : 17)) {
      case 0 -> new SimpleString("é" + random.nextInt());
      case 1 -> new SimpleError("ERR " + random.nextInt());
      case 2 -> new Int(random.nextLong());
      case 3 -> bulk();
      case 4 -> List.of(Null.values()).get(random.nextInt(3));
      case 5 -> new Bool(random.nextBoolean());
      case 6 -> new Real(Double.longBitsToDouble(random.nextLong()));
      case 7 -> new BigNumber(new BigInteger(100, random).negate());
      case 8 -> new BulkError(bulk());
      case 9 -> new VerbatimString("mkd", bulk());
      case 10 -> map(depth);
      case 11 -> new SetValue(values(depth));
      case 12 -> new Push(values(depth));
      case 13 -> new Attributed(map(depth), value(depth - 1));
      default -> new Array(values(depth));
    };
  }

  private List<RespValue> values(int depth) {
    return Stream.generate(() -> value(depth - 1)).limit(random.nextInt(4)).toList();
  }

  private MapValue map(int depth) {
    return new MapValue(
        values(depth).stream().map(key -> Map.entry(key, value(depth - 1))).toList());
  }

  private BulkString bulk() {
    byte[] bytes = new byte[random.nextInt(8)];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) "\r\n$*\0\377a".charAt(random.nextInt(7));
    }
    return BulkString.of(bytes);
  }
}
