package dev.vesper.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.memory.Meter;
import dev.vesper.resp.RespDecoder;
import dev.vesper.resp.RespEncoder;
import dev.vesper.resp.RespException;
import dev.vesper.resp.RespValue;
import dev.vesper.resp.wire.RequestDecoder;
import dev.vesper.resp.wire.RequestLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The server's request decoder and the public codec. Neither may care where input is cut. */
final class RespTarget implements Target {
  private record Limits(long longestBulk, long largestCommand) implements RequestLimits {}

  private static final Limits LIMITS = new Limits(512 << 20, 1 << 30);

  @Override
  public List<byte[]> seeds() {
    return Stream.of(
            "*3 $3 SET $1 k $0  *1 $4 PING ",
            "*0 *-1 SET\t\"a\\x00\\n\"\t'b\\'c' PING\n",
            "+OK -ERR :-9223372036854775808 $-1 *-1 _ #t #f ",
            ",1.5e300 ,-inf ,nan (123456789012345678901234567890 !3 ERR =7 txt:abc ",
            "%1 +k ~2 :1 :2 >2 +a *1 $1 b |1 +a +b :7 ",
            "$? ;2 ab ;0 *? :1 %? +a +b . . ")
        .map(text -> text.replace(" ", "\r\n").getBytes(ISO_8859_1))
        .toList();
  }

  @Override
  public void run(byte[] input) {
    int whole = Math.max(1, input.length);
    int piece = 1 + input.length % 7;
    boolean unauthenticated = input.length % 3 == 0;
    assertThat(requests(input, piece, unauthenticated))
        .isEqualTo(requests(input, whole, unauthenticated));
    List<RespValue> values = values(input, whole);
    assertThat(values(input, piece)).isEqualTo(values);
    values.forEach(
        value -> assertThat(RespDecoder.decode(RespEncoder.encode(value))).isEqualTo(value));
  }

  private static List<String> requests(byte[] input, int piece, boolean unauthenticated) {
    List<String> results = new ArrayList<>();
    RequestDecoder decoder =
        new RequestDecoder(LIMITS, Meter.NONE, command -> results.add(Arrays.toString(command)));
    decoder.restrict(unauthenticated);
    for (int at = 0; at < input.length; at += piece) {
      decoder.feed(Arrays.copyOfRange(input, at, Math.min(input.length, at + piece)));
    }
    results.add(decoder.error());
    results.add(decoder.excess());
    return results;
  }

  private static List<RespValue> values(byte[] input, int piece) {
    List<RespValue> values = new ArrayList<>();
    RespDecoder decoder = new RespDecoder();
    try {
      for (int at = 0; at < input.length; at += piece) {
        decoder.feed(input, at, Math.min(piece, input.length - at));
        for (RespValue value = decoder.next(); value != null; value = decoder.next()) {
          values.add(value);
        }
      }
    } catch (RespException refused) {
      values.add(new RespValue.SimpleError("refused"));
    }
    return values;
  }
}
