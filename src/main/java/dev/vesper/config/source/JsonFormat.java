package dev.vesper.config.source;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.vesper.config.Directive;
import dev.vesper.config.StartupException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Settings as one JSON object. It is read token by token, to know each name's line. */
final class JsonFormat {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  private JsonFormat() {}

  static void read(String text, IntFunction<String> originOfLine, Layer layer) {
    try (JsonParser parser = JSON.createParser(text)) {
      Supplier<String> here = () -> originOfLine.apply(parser.currentTokenLocation().getLineNr());
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new StartupException(here.get() + ": expected a JSON object of settings");
      }
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String name = parser.currentName();
        String origin = here.get();
        layer.add(name, words(parser, name, layer.takesText(name), origin), origin);
      }
      if (parser.nextToken() != null) {
        throw new StartupException(here.get() + ": more text follows the JSON object");
      }
    } catch (JsonProcessingException e) {
      int line = e.getLocation() == null ? 1 : e.getLocation().getLineNr();
      throw new StartupException(
          originOfLine.apply(line) + ": not valid JSON: " + e.getOriginalMessage(), e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Templates write whole numbers as 7000.0 or 1e+06. */
  private static String number(JsonParser parser) throws IOException {
    double value = parser.getDoubleValue();
    return value == Math.rint(value) && Math.abs(value) < 0x1p53
        ? Long.toString((long) value)
        : parser.getText();
  }

  /** The next value as words: a scalar is one, and arrays are flattened. */
  private static List<String> words(JsonParser parser, String name, boolean isText, String origin)
      throws IOException {
    List<String> words = new ArrayList<>();
    int depth = 0;
    do {
      switch (parser.nextToken()) {
        case START_ARRAY -> depth++;
        case END_ARRAY -> depth--;
        case VALUE_TRUE -> words.add("yes");
        case VALUE_FALSE -> words.add("no");
        case VALUE_NUMBER_FLOAT -> words.add(isText ? parser.getText() : number(parser));
        case VALUE_STRING, VALUE_NUMBER_INT ->
            words.add(RedisConfFormat.decoded(parser.getText(), origin));
        default ->
            throw new StartupException(
                origin
                    + ": "
                    + Directive.quote(name)
                    + " needs a string, number, boolean or array");
      }
    } while (depth > 0);
    return words;
  }
}
