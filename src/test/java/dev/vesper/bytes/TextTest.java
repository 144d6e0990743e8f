package dev.vesper.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
  @ParameterizedTest
  @ValueSource(
      longs = {
        0,
        1,
        -1,
        9,
        10,
        -10,
        999_999_999_999_999_999L,
        1_000_000_000_000_000_000L,
        Long.MAX_VALUE,
        Long.MIN_VALUE
      })
  void integersGoBothWays(long number) {
    Bytes text = Bytes.of(number);
    assertThat(text).hasToString(Long.toString(number));
    assertThat(Integers.isInteger(text)).isTrue();
    assertThat(Integers.parse(text)).isEqualTo(number);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "-",
        "-0",
        "+1",
        "01",
        " 1",
        "1 ",
        "1.0",
        "9223372036854775808",
        "-9223372036854775809",
        "18446744073709551617"
      })
  void onlyTheCanonicalFormIsAnInteger(String text) {
    assertThat(Integers.isInteger(Bytes.of(text))).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "h?llo, hello, true", "h?llo, hllo, false", "h*llo, hllo, true", "*a*b, xaxbxb, true",
        "*a*b, xaxbx, false",
    "h[ae]llo, hallo, true", "h[^e]llo, hello, false", "h[b-a]llo, hallo, true", "a\\*, a*, true",
        "a\\*, ab, false",
    "[\\]], ], true", "a[bc, ab, true", "a\\, a\\, true", "H*, hello, false"
  })
  void globsMatchAsInRedis(String pattern, String text, boolean matches) {
    assertThat(Glob.matches(Bytes.of(pattern), Bytes.of(text))).isEqualTo(matches);
  }

  @Test
  void globWithManyStarsEnds() {
    assertThat(Glob.matches(Bytes.of("a*".repeat(5_000) + "b"), Bytes.of("a".repeat(50_000))))
        .isFalse();
  }

  @Test
  void wordsKnowQuotesAndEscapes() {
    assertThat(Words.split(Bytes.of(" a\t\"b c\\x41\\n\" 'd\\'\\n' \"\"")))
        .map(Bytes::toString)
        .containsExactly("a", "b cA\n", "d'\\n", "");
    assertThat(Words.split(Bytes.of("\"open"))).isNull();
    assertThat(Words.split(Bytes.of("\"a\"b"))).isNull();
  }

  @Test
  void quotedTextHasNoControlCharacters() {
    assertThat(Bytes.of("a\"\r\n\033\u00ff").quoted()).isEqualTo("\"a\\\"\\r\\n\\x1b\\xff\"");
  }

  @Test
  void similarKeysSpreadOverTheTopBits() {
    for (String prefix : List.of("", "key:", "a-rather-long-prefix-that-all-keys-share:")) {
      int[] buckets = new int[256];
      for (int i = 0; i < 256_000; i++) {
        buckets[(int) (Hashing.hash(Bytes.of(prefix + i), 1) >>> 56)]++;
      }
      assertThat(IntStream.of(buckets)).allMatch(count -> count > 750 && count < 1250);
    }
  }
}
