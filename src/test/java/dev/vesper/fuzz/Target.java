package dev.vesper.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.List;

/** Parsers under test. Any input must be accepted, or refused with the parser's own error. */
public interface Target {
  /** Valid inputs, from which the others are derived. */
  List<byte[]> seeds() throws IOException;

  /** Throws on a fault. */
  void run(byte[] input) throws IOException;

  /** Each line as an input, with one byte for each character. */
  static List<byte[]> lines(String text) {
    return text.lines().map(line -> line.getBytes(ISO_8859_1)).toList();
  }
}
