package dev.vesper.json.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import dev.vesper.bytes.Bytes;
import dev.vesper.memory.Meter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;

/** Parses JSON text, strictly. */
public final class JsonText {
  /** Longer text is decoded as it is read. */
  private static final int MOST_DECODED_AT_ONCE = 16 << 10;

  /** The most that the fast path may read in vain. */
  private static final int MOST_PLAIN = 64 << 10;

  private static final int LONGEST_REASON = 160;
  private static final String NOT_UTF8 = "invalid JSON: the text is not UTF-8";

  /** No table of names, which clients could fill. */
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private final JsonParser parser;
  private final JsonBuilder out;

  private JsonText(JsonParser parser, JsonBuilder out) {
    this.parser = parser;
    this.out = out;
  }

  /** The value, or a {@link JsonException}. The meter is left with about the value's weight. */
  public static JsonNode parse(Bytes text, Meter meter) {
    JsonNode plain = text.length() <= MOST_PLAIN ? PlainText.parse(text, meter) : null;
    return plain != null ? plain : parseAny(text, meter);
  }

  private static JsonNode parseAny(Bytes text, Meter meter) {
    // Jackson holds a string as characters, and it is then copied twice.
    long scratch = text.length() > MOST_DECODED_AT_ONCE ? 5L * longestString(text) : 0;
    meter.require(scratch);
    JsonBuilder out = new JsonBuilder(text.length(), meter);
    try (JsonParser parser = open(text)) {
      new JsonText(parser, out).value(parser.nextToken());
      if (parser.nextToken() != null) {
        throw new JsonException("invalid JSON: trailing characters");
      }
      return out.build();
    } catch (JsonProcessingException e) {
      throw new JsonException(describe(e));
    } catch (CharacterCodingException e) {
      throw new JsonException(NOT_UTF8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      meter.release(scratch);
    }
  }

  public static boolean isUtf8(Bytes text) {
    return isDecoded(text.toUtf8(), text);
  }

  private static boolean isDecoded(String decoded, Bytes text) {
    return decoded.indexOf(0xfffd) < 0 || Bytes.ofUtf8(decoded).equals(text);
  }

  /** From characters, since from bytes Jackson guesses the encoding and takes overlong forms. */
  private static JsonParser open(Bytes text) throws IOException {
    if (text.length() > MOST_DECODED_AT_ONCE) {
      return FACTORY.createParser(
          new InputStreamReader(
              new ByteArrayInputStream(text.array(), text.offset(), text.length()),
              UTF_8.newDecoder()));
    }
    String decoded = text.toUtf8();
    if (!isDecoded(decoded, text)) {
      throw new JsonException(NOT_UTF8);
    }
    return FACTORY.createParser(decoded);
  }

  private static int longestString(Bytes text) {
    byte[] bytes = text.array();
    int longest = 0;
    int start = -1;
    int end = text.offset() + text.length();
    for (int i = text.offset(); i < end; i++) {
      if (bytes[i] == '\\') {
        i++;
      } else if (bytes[i] == '"') {
        longest = start < 0 ? longest : Math.max(longest, i - start);
        start = start < 0 ? i : -1;
      }
    }
    return start < 0 ? longest : Math.max(longest, end - start);
  }

  private static String describe(JsonProcessingException e) {
    // What follows is advice on Jackson's own settings.
    String reason =
        e.getOriginalMessage()
            .replaceAll(
                "(?s)(: enable `| \\(start marker| \\(for |, from `| \\(not recognized).*", "");
    JsonLocation where = e.getLocation();
    return "invalid JSON: "
        + reason.substring(0, Math.min(reason.length(), LONGEST_REASON))
        + (where == null ? "" : " at line " + where.getLineNr() + " column " + where.getColumnNr());
  }

  private void value(@Nullable JsonToken token) throws IOException {
    if (token == null) {
      throw new JsonException("invalid JSON: there is no value");
    }
    switch (token) {
      case START_OBJECT -> {
        out.begin(true);
        int members = 0;
        for (String name; (name = parser.nextFieldName()) != null; members++) {
          out.key(utf8(name));
          value(parser.nextToken());
        }
        out.end(members);
      }
      case START_ARRAY -> {
        out.begin(false);
        int items = 0;
        for (JsonToken next; (next = parser.nextToken()) != JsonToken.END_ARRAY; items++) {
          value(next);
        }
        out.end(items);
      }
      case VALUE_STRING -> out.string(utf8(parser.getText()));
      case VALUE_NUMBER_INT -> integer();
      case VALUE_NUMBER_FLOAT -> out.number(parser.getDoubleValue());
      case VALUE_TRUE -> out.constant(Layout.TRUE);
      case VALUE_FALSE -> out.constant(Layout.FALSE);
      default -> out.constant(Layout.NULL);
    }
  }

  private void integer() throws IOException {
    if (parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
      long value = parser.getLongValue();
      if (value == 0 && parser.getTextLength() > 1) {
        out.number(-0.0);
      } else {
        out.integer(value);
      }
      return;
    }
    BigInteger value = parser.getBigIntegerValue();
    if (value.signum() > 0 && value.bitLength() == Long.SIZE) {
      out.unsigned(value.longValue());
    } else {
      out.number(value.doubleValue());
    }
  }

  private static Bytes utf8(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    // The encoder puts a question mark for half of a pair.
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isSurrogate(c)
          && (++i == text.length() || !Character.isSurrogatePair(c, text.charAt(i)))) {
        throw new JsonException("invalid JSON: lone surrogate in a hex escape");
      }
    }
    return Bytes.wrap(bytes);
  }
}
