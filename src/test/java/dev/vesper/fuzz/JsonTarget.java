package dev.vesper.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.path.Effort;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.tree.Cbor;
import dev.vesper.json.tree.JsonException;
import dev.vesper.json.tree.JsonNode;
import dev.vesper.json.tree.JsonPrinter;
import dev.vesper.json.tree.JsonText;
import dev.vesper.memory.Meter;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Any input as a path, as JSON and as CBOR. A value that is accepted must survive its text. */
final class JsonTarget implements Target {
  private static final JsonNode DOCUMENT =
      JsonText.parse(
          Bytes.of("{\"a\":[1,2.5,\"x\",{\"b\":null}],\"b\":{\"a\":true,\"c\":\"(\"}}"),
          Meter.NONE);

  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds =
        new ArrayList<>(
            Target.lines(
                """
        $..a[0,-1]['b',"c"].*
        .a[1:-1:2]
        $..[?(@.b == null || (@ > 1.5 && @ =~ "^x{1,2}(y|z)*") || @ =~ $.b.c)]
        {"a": [0, -12, 0.50, -1.25E+3, 123456789012345678, false], "long enough key": "\303\251", "a": ""}
        b[?(@ != $.a[?(@ <= 1)])]
        {"a":[1,-0,2.5e-9,18446744073709551615,true,null],"\\u00e9\\n":{"a":"\\ud83d\\ude00","a":{}}}
        """));
    Stream.of(
            "bf61619ff4f5f6ffff",
            "83f93e003903e762c3bc",
            "82d85548cdcccc3d000080bfda0001000042803f")
        .forEach(hex -> seeds.add(HexFormat.of().parseHex(hex)));
    return seeds;
  }

  @Override
  public void run(byte[] input) {
    Bytes bytes = Bytes.wrap(input);
    unlessRefused(
        () -> JsonPath.compile(bytes).find(DOCUMENT, new Effort(Meter.NONE)),
        matches ->
            assertThat(JsonPath.compile(bytes).first(DOCUMENT, new Effort(Meter.NONE)) == null)
                .isEqualTo(matches.isEmpty()));
    unlessRefused(() -> JsonText.parse(bytes, Meter.NONE), JsonTarget::survivesItsText);
    // Text with an escape never takes the fast path.
    assertThat(packed("[\"/\"," + bytes + "]")).isEqualTo(packed("[\"\\/\"," + bytes + "]"));
    unlessRefused(() -> Cbor.parse(bytes, Meter.NONE), JsonTarget::survivesItsText);
  }

  private static List<String> packed(String text) {
    List<String> result = new ArrayList<>();
    unlessRefused(
        () -> JsonText.parse(Bytes.of(text), Meter.NONE),
        node -> result.add(node.length() + " " + node));
    return result;
  }

  private static void survivesItsText(JsonNode node) {
    assertThat(JsonText.parse(JsonPrinter.text(node, Meter.NONE), Meter.NONE).sameAs(node))
        .isTrue();
  }

  private static <T> void unlessRefused(Supplier<T> parser, Consumer<T> check) {
    T result;
    try {
      result = parser.get();
    } catch (JsonException refused) {
      return;
    }
    check.accept(result);
  }
}
