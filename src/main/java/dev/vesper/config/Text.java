package dev.vesper.config;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.vesper.bytes.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;

/**
 * A setting's bytes as a String, and back without loss, since a password need not be UTF-8. A byte
 * that is not stands as a lone surrogate, as in Python's PEP 383.
 */
public final class Text {
  private static final int ESCAPE = 0xdc00;

  private Text() {}

  public static String decode(Bytes bytes) {
    String plain = bytes.toUtf8();
    if (plain.indexOf('\ufffd') < 0) {
      return plain;
    }
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes.toArray());
    CharBuffer out = CharBuffer.allocate(bytes.length());
    while (decoder.decode(in, out, true).isError()) {
      out.put((char) (ESCAPE | (in.get() & 0xff)));
    }
    return out.flip().toString();
  }

  /** A file that people edit: UTF-8 or, if its byte-order mark says so, UTF-16. */
  public static String decodeFile(byte[] content) {
    int mark = content.length < 2 ? 0 : (content[0] & 0xff) << 8 | (content[1] & 0xff);
    String text =
        mark == 0xfeff || mark == 0xfffe
            ? new String(content, UTF_16)
            : decode(Bytes.wrap(content));
    return text.startsWith("\ufeff") ? text.substring(1) : text;
  }

  public static Bytes encode(String text) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(text.length());
    int start = 0;
    for (int at = nextEscape(text, 0); at >= 0; at = nextEscape(text, start)) {
      out.writeBytes(text.substring(start, at).getBytes(UTF_8));
      out.write(text.charAt(at));
      start = at + 1;
    }
    out.writeBytes(text.substring(start).getBytes(UTF_8));
    return Bytes.wrap(out.toByteArray());
  }

  public static boolean isUtf8(String text) {
    return nextEscape(text, 0) < 0;
  }

  private static int nextEscape(String text, int from) {
    for (int i = from; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
      if ((text.codePointAt(i) & ~0xff) == ESCAPE) {
        return i;
      }
    }
    return -1;
  }
}
