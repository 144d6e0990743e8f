package dev.vesper.resp;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vesper.bytes.Bytes;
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
import dev.vesper.resp.wire.ReplyGrammar;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads RESP2 and RESP3 values from bytes that arrive in any pieces. Not thread-safe.
 *
 * <pre>{@code
 * decoder.feed(bytes);
 * for (RespValue value; (value = decoder.next()) != null; ) {
 *   handle(value);
 * }
 * }</pre>
 *
 * <p>Time and memory follow the bytes fed, never a length that they declare. A stray CRLF between
 * values or after a nested array is skipped. Inline commands are not values, and RESP3's streamed
 * forms ({@code $?}), which Redis never sends, are refused.
 */
public final class RespDecoder {
  /** How deep aggregates may nest, unless told otherwise. */
  public static final int DEFAULT_MAX_DEPTH = 128;

  /** The most bytes in a string, unless told otherwise: 512 MB, as in Redis. */
  public static final int DEFAULT_MAX_LENGTH = 512 << 20;

  /** Bounds the time to parse a big number, which grows with the square of its length. */
  private static final int MAX_NUMBER_LENGTH = 1 << 14;

  private static final Pattern DOUBLE =
      Pattern.compile("[+-]?[0-9]++(\\.[0-9]++)?([eE][+-]?[0-9]++)?");

  /** An aggregate whose header has been read, and which is complete at {@code size} values. */
  private record Aggregate(char type, long size, List<RespValue> values) {}

  private final int maxDepth;
  private final int maxLength;
  private final Input input = new Input();
  private final Deque<Aggregate> open = new ArrayDeque<>();
  private char bulkType;
  private int bulkLength = -1; // not negative between a bulk's header and its content
  private boolean afterArray;
  private @Nullable RespValue ready;
  private @Nullable RespException failure;

  /** A decoder with the default limits. */
  public RespDecoder() {
    this(DEFAULT_MAX_DEPTH, DEFAULT_MAX_LENGTH);
  }

  /**
   * A decoder with limits of its own.
   *
   * @param maxDepth how deep aggregates may nest; a flat array has depth 1
   * @param maxLength the most bytes in a string or error
   */
  public RespDecoder(int maxDepth, int maxLength) {
    if (maxDepth < 0 || maxLength < 0 || maxLength > 1 << 30) {
      throw new IllegalArgumentException("Limits cannot be negative, nor a length over 1 GB");
    }
    this.maxDepth = maxDepth;
    this.maxLength = maxLength;
  }

  /**
   * The one value that the bytes hold, within the default limits.
   *
   * @throws RespException if they hold anything less, more or else
   */
  public static RespValue decode(byte[] bytes) {
    RespDecoder decoder = new RespDecoder();
    decoder.feed(bytes);
    RespValue value = decoder.next();
    if (value == null) {
      throw new RespException("the value is incomplete");
    }
    if (decoder.next() != null || decoder.hasPendingInput()) {
      throw new RespException("more input follows the value");
    }
    return value;
  }

  /** Adds a copy of the bytes to the input. */
  public void feed(byte[] bytes) {
    feed(bytes, 0, bytes.length);
  }

  /** Adds a copy of part of the array to the input. */
  public void feed(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    input.append(bytes, offset, length);
  }

  /**
   * The next value, or null until more input completes one.
   *
   * @throws RespException on reaching malformed input, and on every call after that
   */
  public @Nullable RespValue next() {
    if (failure != null) {
      throw failure;
    }
    try {
      boolean advanced = true;
      while (ready == null && advanced) {
        advanced = bulkLength >= 0 ? readBulk() : readLine();
      }
    } catch (RespException e) {
      failure = e;
      throw e;
    }
    RespValue value = ready;
    ready = null;
    return value;
  }

  /** Whether input remains that {@link #next} has not returned: at the end, a truncated value. */
  public boolean hasPendingInput() {
    return input.available() > 0 || bulkLength >= 0 || !open.isEmpty();
  }

  private boolean readLine() {
    if (input.available() == 0) {
      return false;
    }
    char type = (char) (input.first() & 0xff);
    if (type == '\r' && (open.isEmpty() || afterArray)) {
      return input.take(0) != null;
    } else if (!ReplyGrammar.isType(type)) {
      throw new RespException("unknown type " + Bytes.of(String.valueOf(type)).quoted());
    }
    boolean isText = type == '+' || type == '-';
    byte[] line = input.takeLine(1 + (isText ? maxLength : MAX_NUMBER_LENGTH));
    if (line == null) {
      return false;
    }
    afterArray = false;
    interpret(type, new String(line, 1, line.length - 1, isText ? UTF_8 : US_ASCII));
    return true;
  }

  private void interpret(char type, String text) {
    switch (type) {
      case '+' -> complete(new SimpleString(text));
      case '-' -> complete(new SimpleError(text));
      case ':' -> complete(new Int(number(text, Long::valueOf, "integer")));
      case '(' -> complete(new BigNumber(number(text, BigInteger::new, "big number")));
      case ',' -> complete(new Real(real(text)));
      case '_', '#' -> complete(constant(type + text));
      case '$', '!', '=' -> beginBulk(type, text);
      default -> beginAggregate(type, text);
    }
  }

  private void beginBulk(char type, String length) {
    if (type == '$' && length.equals("-1")) {
      complete(Null.BULK_STRING);
    } else {
      bulkType = type;
      bulkLength = length(length, maxLength, "bulk length");
    }
  }

  private boolean readBulk() {
    byte[] content = input.take(bulkLength);
    if (content == null) {
      return false;
    }
    bulkLength = -1;
    complete(
        switch (bulkType) {
          case '$' -> new BulkString(content);
          case '!' -> new BulkError(new BulkString(content));
          default -> verbatim(content);
        });
    return true;
  }

  private void beginAggregate(char type, String length) {
    if (type == '*' && length.equals("-1")) {
      afterArray = true;
      complete(Null.ARRAY);
      return;
    }
    long count = length(length, Integer.MAX_VALUE, "aggregate length");
    if (open.size() >= maxDepth) {
      throw new RespException("nested more than " + maxDepth + " deep");
    }
    long size = ReplyGrammar.valuesAfter(type, count);
    Aggregate aggregate = new Aggregate(type, size, new ArrayList<>());
    if (size == 0) {
      complete(close(aggregate));
    } else {
      open.push(aggregate);
    }
  }

  /** Gives the value to the innermost aggregate, and closes those that it fills. */
  private void complete(RespValue value) {
    while (!open.isEmpty()) {
      Aggregate parent = open.element();
      parent.values().add(value);
      if (parent.values().size() < parent.size()) {
        return;
      }
      value = close(open.pop());
    }
    ready = value;
  }

  private RespValue close(Aggregate aggregate) {
    List<RespValue> values = aggregate.values();
    afterArray |= aggregate.type() == '*';
    return switch (aggregate.type()) {
      case '*' -> new Array(values);
      case '~' -> new SetValue(values);
      case '>' -> new Push(values);
      case '%' -> pairs(values);
      default -> new Attributed(pairs(values), values.get(values.size() - 1));
    };
  }

  private static MapValue pairs(List<RespValue> values) {
    return new MapValue(
        IntStream.range(0, values.size() / 2)
            .mapToObj(i -> Map.entry(values.get(2 * i), values.get(2 * i + 1)))
            .toList());
  }

  private static VerbatimString verbatim(byte[] content) {
    if (content.length < 4 || content[3] != ':' || (content[0] | content[1] | content[2]) < 0) {
      throw new RespException("invalid verbatim string format");
    }
    return new VerbatimString(
        new String(content, 0, 3, US_ASCII),
        new BulkString(Arrays.copyOfRange(content, 4, content.length)));
  }

  private static RespValue constant(String line) {
    return switch (line) {
      case "_" -> Null.RESP3;
      case "#t" -> new Bool(true);
      case "#f" -> new Bool(false);
      default -> throw new RespException("invalid null or boolean");
    };
  }

  private static double real(String text) {
    if (DOUBLE.matcher(text).matches()) {
      return Double.parseDouble(text);
    }
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "inf", "+inf" -> Double.POSITIVE_INFINITY;
      case "-inf" -> Double.NEGATIVE_INFINITY;
      case "nan", "-nan" -> Double.NaN;
      default -> throw new RespException("invalid double");
    };
  }

  private static int length(String text, int max, String what) {
    long length = number(text, Long::valueOf, what);
    if (!Character.isDigit(text.charAt(0)) || length > max) {
      throw new RespException("invalid " + what);
    }
    return (int) length;
  }

  private static <T> T number(String text, Function<String, T> parser, String what) {
    try {
      return parser.apply(text);
    } catch (NumberFormatException e) {
      throw new RespException("invalid " + what);
    }
  }
}
