package dev.vesper.json.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonNodeTest {
  private static JsonNode parse(String text) {
    return JsonText.parse(Bytes.ofUtf8(text), Meter.NONE);
  }

  private static String join(int count, String open, IntFunction<String> item, String close) {
    return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(",", open, close));
  }

  private static String value(Random random) {
    return switch (random.nextInt(40)) {
      case 0 -> "\"" + "x".repeat(random.nextInt(1900, 2200)) + "\"";
      case 1 -> join(random.nextInt(1500), "[", i -> "" + i, "]");
      case 2, 3 -> "{\"a\":[null,true,\"é\\n\"]}";
      default -> "" + (random.nextLong() >> random.nextInt(64));
    };
  }

  @Test
  void editsOfAnArrayMatchAListAndLeaveOldVersionsAlone() {
    Random random = new Random(1);
    List<String> model = new ArrayList<>();
    JsonNode array = parse("[]");
    Map<JsonNode, String> versions = new HashMap<>();
    for (int step = 0; step < 20_000; step++) {
      String value = value(random);
      int index = random.nextInt(model.size() + 1);
      int choice = index == model.size() ? 0 : random.nextInt(5);
      if (step % 7000 == 6999 || step == 20) {
        array = array.slice(index / 2, index);
        model = new ArrayList<>(model.subList(index / 2, index));
      } else if (choice < 3) {
        index = choice == 0 ? model.size() : index;
        model.add(index, value);
        array = array.insert(index, parse(value));
      } else if (choice == 3) {
        model.set(index, value);
        array = array.with(index, parse(value));
      } else {
        assertThat(array.child(index)).hasToString(model.remove(index));
        array = array.without(index);
      }
      if (step < 100 || step % 1000 == 0) {
        versions.put(array, "[" + String.join(",", model) + "]");
      }
    }
    versions.forEach(JsonNodeTest::check);
  }

  @Test
  void editsOfAnObjectMatchAMapInWhichTheLastFillsAGap() {
    Random random = new Random(2);
    List<String> keys = new ArrayList<>();
    Map<String, String> values = new HashMap<>();
    JsonNode object = parse("{}");
    Map<JsonNode, String> versions = new HashMap<>();
    for (int step = 0; step < 20_000; step++) {
      int number = random.nextInt(step < 300 ? 9 : 2500);
      String key = (number % 500 == 499 ? "k".repeat(3000) : "k") + number;
      int index = keys.indexOf(key);
      assertThat(object.indexOf(Bytes.of(key))).isEqualTo(index);
      if (index >= 0 && (step > 12_000 || random.nextInt(3) == 0)) {
        Collections.swap(keys, index, keys.size() - 1);
        keys.remove(keys.size() - 1);
        object = object.without(index);
      } else if (step <= 12_000) {
        if (index < 0) {
          keys.add(key);
        }
        values.put(key, step < 200 ? "" + step : value(random));
        object = object.put(Bytes.of(key), parse(values.get(key)));
      }
      if (step < 300 || step % 1000 == 0) {
        versions.put(
            object,
            join(keys.size(), "{", i -> "\"" + keys.get(i) + "\":" + values.get(keys.get(i)), "}"));
      }
    }
    versions.forEach(JsonNodeTest::check);
  }

  private static void check(JsonNode node, String text) {
    ByteArrayOutputStream streamed = new ByteArrayOutputStream();
    JsonPrinter.stream(node, piece -> streamed.writeBytes(piece.toArray()));
    assertThat(node).hasToString(text);
    assertThat(streamed.toString(UTF_8)).isEqualTo(text);
    assertThat(parse(text).length()).isEqualTo(node.length());
    assertThat(parse(text).sameAs(node)).isTrue();
  }

  @Test
  void everyDoubleSurvivesItsText() {
    Random random = new Random(3);
    for (int i = 0; i < 50_000; i++) {
      double number =
          i % 2 == 0
              ? Double.longBitsToDouble(random.nextLong())
              : Double.parseDouble(
                  (random.nextLong() >> random.nextInt(64)) + "e" + random.nextInt(-25, 5));
      if (Double.isFinite(number)) {
        JsonNode node = JsonNode.of(number);
        assertThat(node.doubleValue()).isEqualTo(number);
        assertThat(Double.parseDouble(node.toString())).isEqualTo(number);
      }
    }
  }

  @Test
  void largeDocumentsTakeAtMostTwiceTheirText() {
    Random random = new Random(4);
    for (String text :
        List.of(
            join(
                20_000,
                "[",
                i ->
                    "{\"id\":"
                        + i
                        + ",\"name\":\"user"
                        + i
                        + "\",\"tags\":[\"a\",\"b\"],\"on\":true}",
                "]"),
            join(50_000, "{", i -> "\"field" + i + "\":" + i, "}"),
            join(50_000, "[", i -> "" + i % 10, "]"),
            join(1536, "[", i -> "" + random.nextFloat(), "]"))) {
      assertThat(parse(text).weight()).isLessThan(2L * text.length());
    }
  }

  @Test
  void repeatedKeyOfALargeObjectKeepsItsFirstPlaceAndLastValue() {
    assertThat(parse(join(3000, "{", i -> "\"k" + i % 1000 + "\":" + i, "}")))
        .hasToString(join(1000, "{", i -> "\"k" + i + "\":" + (i + 2000), "}"));
  }

  @Test
  void vectorIsReadOnlyFromAnArrayOfSoManyNumbers() {
    float[] vector = new float[3];
    assertThat(parse("[1,0.5,-2e20]").copyTo(vector)).isTrue();
    assertThat(vector).containsExactly(1, 0.5f, -2e20f);
    assertThat(parse("[1,2]").copyTo(vector)).isFalse();
    assertThat(parse("[1,2,\"3\"]").copyTo(new double[3])).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "1 2",
        "[1,]",
        "01",
        "1e999",
        "NaN",
        "\"\\ud800\"",
        "\"\300\200\"",
        "\"a\nb\"",
        "1\0",
        "\357\273\2771",
        "{\"a\"}"
      })
  void malformedTextIsRefusedAtAnyLength(String text) {
    for (String padding : List.of("", " ".repeat(20_000))) {
      assertThatThrownBy(() -> JsonText.parse(Bytes.of(text + padding), Meter.NONE))
          .isInstanceOf(JsonException.class);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a26161016162820203 | {"a":1,"b":[2,3]}
      bf61619ff4f5f6ffff | {"a":[false,true,null]}
      833903e71bffffffffffffffff62c3bc | [-1000,18446744073709551615,"ü"]
      83f93e00fa47c35000fb3ff199999999999a | [1.5,100000.0,1.1]
      d85548cdcccc3d000080bf | [0.1,-1.0]
      d852483ff8000000000000 | [1.5]
      d85444003c00c0 | [1.0,-2.0]
      da0001000044803f20c0 | [1.0,-2.5]
      d84d44feff0001 | [-2,256]
      d8404200ff | [0,255]
      """)
  void cborIsReadWithItsTypedArrays(String hex, String text) {
    Bytes bytes = Bytes.wrap(HexFormat.of().parseHex(hex));
    assertThat(Cbor.parse(bytes, Meter.NONE)).hasToString(text);
    assertThatThrownBy(() -> Cbor.parse(bytes.slice(0, bytes.length() - 1), Meter.NONE))
        .isInstanceOf(JsonException.class);
  }
}
