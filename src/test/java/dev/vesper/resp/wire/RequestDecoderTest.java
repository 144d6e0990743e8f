package dev.vesper.resp.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestDecoderTest {
  private static final RequestLimits LIMITS =
      new RequestLimits() {
        @Override
        public long longestBulk() {
          return 100_000;
        }

        @Override
        public long largestCommand() {
          return 250_000;
        }
      };

  private static final String[] PIECES = {
    "*1\r\n$4\r\nPING\r\n", "*2\r\n$3\r\nGET\r\n$0\r\n\r\n", "*2\r\n$1\r\nk\r\n$4\r\n\r\n*1\r\n",
        "\r\n", "\n",
    "*0\r\n", "*-1\r\n", "SET a \"b c\"\r\n", "PING\n", "*1\r\n$11\r\n01234567890\r\n"
  };

  @Test
  void fastPathAndParserAgreeAtEverySplit() {
    Random random = new Random(1);
    for (int round = 0; round < 1_500; round++) {
      StringBuilder input = new StringBuilder();
      random.ints(4, 0, PIECES.length).forEach(i -> input.append(PIECES[i]));
      if (round % 2 == 0) {
        String damage = "*$-+019\r\n\"x";
        input.setCharAt(
            random.nextInt(input.length()), damage.charAt(random.nextInt(damage.length())));
      }
      // A byte at a time, no command is ever whole, so the parser does everything.
      List<String> expected =
          decode(input.chars().mapToObj(Character::toString).toArray(String[]::new));
      for (int split = 0; split <= input.length(); split++) {
        assertThat(decode(input.substring(0, split), input.substring(split)))
            .as(input.toString())
            .isEqualTo(expected);
      }
    }
  }

  @Test
  void longArgumentsAreTheSameHoweverTheyAreFed() {
    Random random = new Random(2);
    for (int round = 0; round < 100; round++) {
      RespWriter stream = new RespWriter();
      List<Bytes> sent = new ArrayList<>();
      for (int command = 0; command < 4; command++) {
        List<Bytes> words = Stream.generate(() -> word(random)).limit(1 + command % 3).toList();
        stream.bulks(words);
        sent.addAll(words);
      }
      ByteBuf input = Unpooled.buffer();
      stream.drain().forEach(chunk -> chunk.copyTo(input));
      List<Bytes> received = new ArrayList<>();
      RequestDecoder decoder =
          RequestDecoder.withBlobs(LIMITS, Meter.NONE, words -> received.addAll(List.of(words)));
      while (input.isReadable()) {
        int count = Math.min(input.readableBytes(), 1 + random.nextInt(1 << random.nextInt(17)));
        feedSomehow(decoder, input, count, random);
      }
      assertThat(received.equals(sent)).isTrue();
      received.forEach(Bytes::release);
      input.release();
    }
  }

  private static Bytes word(Random random) {
    byte[] word = new byte[random.nextBoolean() ? random.nextInt(9) : random.nextInt(70_000)];
    random.nextBytes(word);
    return Bytes.wrap(word);
  }

  private static void feedSomehow(RequestDecoder decoder, ByteBuf input, int most, Random random) {
    ByteBuf place = random.nextBoolean() ? decoder.placeOfNextBytes() : null;
    if (place != null) {
      place.writeBytes(input, Math.min(most, place.writableBytes()));
      decoder.filledInPlace(place.readableBytes());
      place.release();
      return;
    }
    ByteBuf read = input.readSlice(most);
    while (read.isReadable()) {
      if (random.nextBoolean() || decoder.feedLargeArgument(read) == 0) {
        byte[] bytes = new byte[RequestDecoder.beforeLargeArgument(read)];
        read.readBytes(bytes);
        decoder.feed(bytes);
      }
    }
  }

  @Test
  void takesInlineCommandsAndIgnoresBlankLines() {
    assertThat(decode("*2\r\n$3\r\nGET\r\n$4\r\nUSER\r\n\r\nSET 'a b' \"\\x00\"\n  \r\n"))
        .containsExactly("[GET, USER]", "[SET, a b, \0]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "*x~|invalid multibulk length",
        "*2147483648~|invalid multibulk length",
        "*1~$-1~|invalid bulk length",
        "*1~$01~|invalid bulk length",
        "*1~$100001~|invalid bulk length",
        "*1~:1~|expected '$', got ':'",
        "*1~*1~|expected '$', got '*'",
        "*1~$1~abc~|expected CRLF after a bulk string",
        "GET \"a~|unbalanced quotes in request"
      })
  void malformedInputEndsAfterTheCommandsBeforeIt(String input, String error) {
    assertThat(decode("PING\r\n" + input.replace("~", "\r\n") + "PING\r\n"))
        .containsExactly("[PING]", "ERR Protocol error: " + error);
  }

  @Test
  void linesAndCommandsHaveLimits() {
    String longest = "a".repeat(RequestLimits.LONGEST_LINE);
    assertThat(decode(longest, "\r\n")).containsExactly("[" + longest + "]");
    assertThat(decode(longest, "aa")).containsExactly("ERR Protocol error: too big inline request");
    assertThat(decode("*", longest, "1"))
        .containsExactly("ERR Protocol error: too big mbulk count string");
    assertThat(decode("*1\r\n$", longest, "1"))
        .containsExactly("ERR Protocol error: too big bulk count string");
    assertThat(decode("*2000000000\r\n" + "$0\r\n\r\n".repeat(10_000)))
        .containsExactly(
            "ERR Protocol error: the request is larger than client-query-buffer-limit");
  }

  private static List<String> decode(String... reads) {
    List<String> results = new ArrayList<>();
    RequestDecoder decoder =
        new RequestDecoder(LIMITS, Meter.NONE, command -> results.add(Arrays.toString(command)));
    for (String read : reads) {
      decoder.feed(Bytes.of(read).toArray());
    }
    if (decoder.error() != null) {
      results.add(decoder.error());
    }
    return results;
  }
}
