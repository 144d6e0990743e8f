package dev.vesper.resp;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.vesper.bytes.Bytes;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An immutable value of any RESP2 or RESP3 type. Values are equal when they are written the same:
 * the three nulls differ, and sets and maps keep their order and any duplicates.
 */
public sealed interface RespValue {

  /** {@code +OK}: a line of UTF-8 text. CR and LF are refused with IllegalArgumentException. */
  record SimpleString(String text) implements RespValue {
    public SimpleString {
      requireOneLine(text);
    }
  }

  /** {@code -ERR message}: as {@link SimpleString}, reporting a failure. */
  record SimpleError(String text) implements RespValue {
    public SimpleError {
      requireOneLine(text);
    }
  }

  /** {@code :42}: a signed 64-bit integer. */
  record Int(long value) implements RespValue {}

  /** {@code $5 hello}: any bytes. */
  final class BulkString implements RespValue {
    final byte[] content;

    BulkString(byte[] owned) {
      this.content = owned;
    }

    /** A copy of the bytes. */
    public static BulkString of(byte[] bytes) {
      return new BulkString(bytes.clone());
    }

    /** The text in UTF-8. */
    public static BulkString of(String text) {
      return new BulkString(text.getBytes(UTF_8));
    }

    /** A copy of the bytes. */
    public byte[] bytes() {
      return content.clone();
    }

    /** The bytes read as UTF-8. */
    public String text() {
      return new String(content, UTF_8);
    }

    /** The length in bytes. */
    public int length() {
      return content.length;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof BulkString that && Arrays.equals(content, that.content);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(content);
    }

    @Override
    public String toString() {
      return "BulkString[" + Bytes.wrap(content).quoted() + "]";
    }
  }

  /** {@code *2}: a sequence of values. */
  record Array(List<RespValue> elements) implements RespValue {
    public Array {
      elements = List.copyOf(elements);
    }

    public static Array of(RespValue... elements) {
      return new Array(List.of(elements));
    }
  }

  /** The absence of a value, which is not an empty string or array. */
  enum Null implements RespValue {
    /** RESP2's {@code $-1}. */
    BULK_STRING,
    /** RESP2's {@code *-1}. */
    ARRAY,
    /** RESP3's {@code _}. */
    RESP3
  }

  /** RESP3's {@code #t} or {@code #f}. */
  record Bool(boolean value) implements RespValue {}

  /** RESP3's double, {@code ,1.5}. It may be infinite or NaN. */
  record Real(double value) implements RespValue {}

  /** RESP3's {@code (123}: an integer of any size. */
  record BigNumber(BigInteger value) implements RespValue {
    public BigNumber {
      requireNonNull(value);
    }
  }

  /** RESP3's {@code !3 ERR}: an error that may hold any bytes. */
  record BulkError(BulkString message) implements RespValue {
    public BulkError {
      requireNonNull(message);
    }
  }

  /** RESP3's {@code =6 txt:hi}: text to show as it is. The format is three ASCII characters. */
  record VerbatimString(String format, BulkString content) implements RespValue {
    public VerbatimString {
      requireNonNull(content);
      if (format.length() != 3 || !US_ASCII.newEncoder().canEncode(format)) {
        throw new IllegalArgumentException("A verbatim string's format is three ASCII characters");
      }
    }
  }

  /** RESP3's {@code %1}: keys with their values. */
  record MapValue(List<Map.Entry<RespValue, RespValue>> entries) implements RespValue {
    public MapValue {
      entries = entries.stream().map(entry -> Map.entry(entry.getKey(), entry.getValue())).toList();
    }
  }

  /** RESP3's {@code ~2}: values whose order means nothing. */
  record SetValue(List<RespValue> elements) implements RespValue {
    public SetValue {
      elements = List.copyOf(elements);
    }
  }

  /** RESP3's {@code >2}: a message from the server that answers no command. */
  record Push(List<RespValue> elements) implements RespValue {
    public Push {
      elements = List.copyOf(elements);
    }
  }

  /** RESP3's {@code |1}: a value, and the attributes that were sent ahead of it. */
  record Attributed(MapValue attributes, RespValue value) implements RespValue {
    public Attributed {
      requireNonNull(attributes);
      requireNonNull(value);
    }
  }

  private static void requireOneLine(String text) {
    if (text.indexOf('\r') >= 0 || text.indexOf('\n') >= 0) {
      throw new IllegalArgumentException("A simple string or error cannot hold CR or LF");
    }
  }
}
