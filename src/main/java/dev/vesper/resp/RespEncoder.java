package dev.vesper.resp;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Writes values and commands as RESP.
 *
 * <pre>{@code
 * out.write(RespEncoder.command("SET", "greeting", "hello"));
 * }</pre>
 */
public final class RespEncoder {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  private RespEncoder() {}

  /** The value's bytes on the wire. RESP3 types are written as such, never as their RESP2 kin. */
  public static byte[] encode(RespValue value) {
    RespEncoder encoder = new RespEncoder();
    encoder.write(value);
    return encoder.out.toByteArray();
  }

  /** A command as a client sends it: an array of bulk strings, here in UTF-8. */
  public static byte[] command(String name, String... arguments) {
    return command(
        Stream.concat(Stream.of(name), Stream.of(arguments))
            .map(word -> word.getBytes(UTF_8))
            .toList());
  }

  /** A command whose name and arguments are any bytes. */
  public static byte[] command(List<byte[]> words) {
    return encode(new Array(words.stream().<RespValue>map(BulkString::new).toList()));
  }

  private void write(RespValue value) {
    if (value instanceof SimpleString string) {
      line("+" + string.text());
    } else if (value instanceof SimpleError error) {
      line("-" + error.text());
    } else if (value instanceof Int number) {
      line(":" + number.value());
    } else if (value instanceof BulkString string) {
      bulk("$", "", string);
    } else if (value instanceof Array array) {
      sequence("*", array.elements());
    } else if (value instanceof Null absent) {
      line(
          switch (absent) {
            case BULK_STRING -> "$-1";
            case ARRAY -> "*-1";
            case RESP3 -> "_";
          });
    } else if (value instanceof Bool bool) {
      line(bool.value() ? "#t" : "#f");
    } else if (value instanceof Real number) {
      line("," + format(number.value()));
    } else if (value instanceof BigNumber number) {
      line("(" + number.value());
    } else if (value instanceof BulkError error) {
      bulk("!", "", error.message());
    } else if (value instanceof VerbatimString string) {
      bulk("=", string.format() + ":", string.content());
    } else if (value instanceof MapValue map) {
      pairs("%", map);
    } else if (value instanceof SetValue set) {
      sequence("~", set.elements());
    } else if (value instanceof Push push) {
      sequence(">", push.elements());
    } else {
      Attributed attributed = (Attributed) value;
      pairs("|", attributed.attributes());
      write(attributed.value());
    }
  }

  private void line(String text) {
    out.writeBytes(text.getBytes(UTF_8));
    out.write('\r');
    out.write('\n');
  }

  private void bulk(String type, String prefix, BulkString string) {
    line(type + (prefix.length() + string.length()));
    out.writeBytes(prefix.getBytes(UTF_8));
    out.writeBytes(string.content);
    line("");
  }

  private void sequence(String type, List<RespValue> elements) {
    line(type + elements.size());
    elements.forEach(this::write);
  }

  private void pairs(String type, MapValue map) {
    line(type + map.entries().size());
    for (Map.Entry<RespValue, RespValue> entry : map.entries()) {
      write(entry.getKey());
      write(entry.getValue());
    }
  }

  private static String format(double number) {
    if (Double.isNaN(number)) {
      return "nan";
    } else if (Double.isInfinite(number)) {
      return number > 0 ? "inf" : "-inf";
    }
    String text = Double.toString(number).replace('E', 'e');
    return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
  }
}
