package dev.vesper.json.tree;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes values as Redis does, straight from their packed bytes. Jackson finds a double's digits;
 * its generator would spell exponents and escapes in other ways.
 */
public final class JsonPrinter {
  /** The longest text. */
  public static final int MOST_BYTES = 1 << 30;

  /** The white space of JSON.GET. */
  public record Style(Bytes indent, Bytes newline, Bytes space) {
    public static final Style COMPACT = new Style(Bytes.EMPTY, Bytes.EMPTY, Bytes.EMPTY);
  }

  private static final int PIECE_BYTES = 16 << 10;

  private final Style style;
  private final boolean isSpread;
  private final Meter meter;
  private final @Nullable Consumer<Bytes> sink;
  private byte[] out = new byte[64];
  private int end;
  private int depth;
  private boolean isFirst = true;

  public JsonPrinter(Style style, Meter meter) {
    this(style, meter, null);
  }

  private JsonPrinter(Style style, Meter meter, @Nullable Consumer<Bytes> sink) {
    this.style = style;
    this.isSpread = !style.indent().isEmpty() || !style.newline().isEmpty();
    this.meter = meter;
    this.sink = sink;
  }

  /** The compact text of one value. */
  public static Bytes text(JsonNode node, Meter meter) {
    return new JsonPrinter(Style.COMPACT, meter).value(node).text();
  }

  /** The same in short pieces, each of which lasts only until the sink returns. */
  public static void stream(JsonNode node, Consumer<Bytes> sink) {
    sink.accept(new JsonPrinter(Style.COMPACT, Meter.NONE, sink).value(node).text());
  }

  /** All that has been written. */
  public Bytes text() {
    return new Bytes(out, 0, end);
  }

  /** Opens an array or an object, with its bracket. */
  public void begin(char bracket) {
    put(bracket);
    depth++;
    isFirst = true;
  }

  public void end(char bracket) {
    depth--;
    if (!isFirst) {
      newLine();
    }
    put(bracket);
    isFirst = false;
  }

  /** Comes before each item of an array. */
  public JsonPrinter item() {
    if (!isFirst) {
      put(',');
    }
    isFirst = false;
    newLine();
    return this;
  }

  /** Comes before each value of an object. */
  public JsonPrinter key(Bytes key) {
    item().string(key);
    put(':');
    if (!style.space().isEmpty()) {
      put(style.space());
    }
    return this;
  }

  public JsonPrinter value(JsonNode node) {
    if (node instanceof Packed packed) {
      packed(packed.bytes, packed.at);
      return this;
    }
    boolean isObject = node.kind() == JsonKind.OBJECT;
    begin(isObject ? '{' : '[');
    node.forEach(
        (index, key, child) -> {
          (isObject ? key(key) : item()).value(child);
          return true;
        });
    end(isObject ? '}' : ']');
    return this;
  }

  private void packed(byte[] bytes, int at) {
    int tag = Layout.tag(bytes, at);
    switch (Layout.kind(tag)) {
      case STRING -> string(Layout.text(bytes, at));
      case NULL -> put("null");
      case BOOLEAN -> put(tag == Layout.TRUE ? "true" : "false");
      case INTEGER -> {
        if (tag == Layout.UNSIGNED) {
          put(Long.toUnsignedString(Layout.digits(bytes, at)));
        } else {
          room(Integers.MAX_LENGTH);
          end = Integers.write(Layout.digits(bytes, at), out, end);
        }
      }
      case NUMBER -> {
        if (tag == Layout.DOUBLE) {
          number(Layout.number(bytes, at));
        } else {
          long digits = Layout.digits(bytes, at);
          decimal(digits < 0, Math.abs(digits), bytes[at + 1]);
        }
      }
      case ARRAY, OBJECT -> container(bytes, at, tag == Layout.OBJECT);
    }
  }

  private void container(byte[] bytes, int at, boolean isObject) {
    begin(isObject ? '{' : '[');
    int last = Layout.end(bytes, at);
    for (int next = at + Layout.CONTAINER_HEADER; next < last; next = Layout.end(bytes, next)) {
      if (isObject) {
        key(Layout.text(bytes, next));
        next = Layout.end(bytes, next);
      } else {
        item();
      }
      packed(bytes, next);
    }
    end(isObject ? '}' : ']');
  }

  private void number(double value) {
    String text = NumberOutput.toString(Math.abs(value), true);
    int exponent = text.indexOf('E');
    int stop = exponent < 0 ? text.length() : exponent;
    int point = text.indexOf('.');
    long digits = 0;
    for (int i = 0; i < stop; i++) {
      digits = i == point ? digits : digits * 10 + text.charAt(i) - '0';
    }
    int scale =
        stop - point - 1 - (exponent < 0 ? 0 : Integer.parseInt(text, stop + 1, text.length(), 10));
    // Java never gives fewer than two digits, which matters only among the smallest numbers.
    if (digits < 100
        && scale > 320
        && Double.parseDouble((digits + 5) / 10 + "e" + (1 - scale)) == Math.abs(value)) {
      digits = (digits + 5) / 10 * 10;
    }
    for (; digits != 0 && digits % 10 == 0; scale--) {
      digits /= 10;
    }
    decimal(Math.copySign(1, value) < 0, digits, scale);
  }

  /** Chooses between 1200.0, 1.2, 0.012 and 1.2e30. */
  private void decimal(boolean isNegative, long digits, int scale) {
    room(48);
    if (isNegative) {
      out[end++] = '-';
    }
    int count = Integers.length(digits);
    int point = count - scale;
    if (point > 16 || point <= -5) {
      withPoint(digits, count, 1);
      out[end++] = 'e';
      end = Integers.write(point - 1, out, end);
    } else if (point <= 0) {
      out[end++] = '0';
      out[end++] = '.';
      zeros(-point);
      end = Integers.write(digits, out, end);
    } else {
      withPoint(digits, count, point);
      if (scale <= 0) {
        zeros(-scale);
        out[end++] = '.';
        out[end++] = '0';
      }
    }
  }

  private void withPoint(long digits, int count, int point) {
    int start = end;
    end = Integers.write(digits, out, end);
    if (point < count) {
      System.arraycopy(out, start + point, out, start + point + 1, count - point);
      out[start + point] = '.';
      end++;
    }
  }

  private void zeros(int count) {
    Arrays.fill(out, end, end + count, (byte) '0');
    end += count;
  }

  private void string(Bytes text) {
    put('"');
    byte[] bytes = text.array();
    int from = text.offset();
    int last = from + text.length();
    for (int i = from; i < last; i++) {
      int c = bytes[i] & 0xff;
      if (c < ' ' || c == '"' || c == '\\') {
        put(new Bytes(bytes, from, i - from));
        from = i + 1;
        int known = "\"\\\b\f\n\r\t".indexOf(c);
        put('\\');
        if (known >= 0) {
          put("\"\\bfnrt".charAt(known));
        } else {
          put(c < 16 ? "u000" : "u001");
          put(Character.forDigit(c & 15, 16));
        }
      }
    }
    put(new Bytes(bytes, from, last - from));
    put('"');
  }

  private void newLine() {
    if (isSpread) {
      put(style.newline());
      for (int i = 0; i < depth; i++) {
        put(style.indent());
      }
    }
  }

  private void put(char c) {
    room(1);
    out[end++] = (byte) c;
  }

  private void put(String ascii) {
    for (int i = 0; i < ascii.length(); i++) {
      put(ascii.charAt(i));
    }
  }

  private void put(Bytes bytes) {
    if (sink != null && bytes.length() > PIECE_BYTES) {
      sink.accept(text());
      sink.accept(bytes);
      end = 0;
    } else {
      room(bytes.length());
      end = bytes.copyTo(out, end);
    }
  }

  private void room(int more) {
    if (more > out.length - end) {
      grow(more);
    }
  }

  private void grow(int more) {
    if (sink != null && out.length >= PIECE_BYTES) {
      sink.accept(text());
      end = 0;
      return;
    }
    long needed = (long) end + more + 64;
    if (needed > MOST_BYTES) {
      throw new JsonException("the result is larger than " + MOST_BYTES + " bytes");
    }
    long roomy = out.length < PIECE_BYTES ? 4L * out.length : out.length * 3L / 2;
    int length = (int) Math.min(MOST_BYTES, Math.max(needed, roomy));
    meter.require(Heap.footprint(length));
    byte[] longer = Heap.allocate(length);
    System.arraycopy(out, 0, longer, 0, end);
    meter.release(Heap.footprint(out.length));
    out = longer;
  }
}
