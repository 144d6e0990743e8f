package dev.vesper.cli.rdb;

import dev.vesper.bytes.Bytes;
import java.util.List;
import java.util.Locale;

/** Numbers and users' bytes as they are shown to a person. */
final class Text {
  private static final List<String> UNITS = List.of("KB", "MB", "GB", "TB", "PB", "EB");

  private Text() {}

  /**
   * In quotes, with everything but printable ASCII escaped, and cut to about so many characters.
   */
  static String quoted(Bytes bytes, int width) {
    int length = Math.min(bytes.length(), width);
    while (bytes.slice(0, length).quoted().length() > width + 2) {
      length--;
    }
    return bytes.slice(0, length).quoted() + (length < bytes.length() ? "..." : "");
  }

  /** Without the characters that a terminal would obey. */
  static String plain(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
  }

  static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  static String size(long bytes) {
    int power = (63 - Long.numberOfLeadingZeros(bytes | 1)) / 10;
    return power == 0
        ? bytes + " B"
        : String.format(
            Locale.ROOT, "%.1f %s", bytes / Math.pow(1024, power), UNITS.get(power - 1));
  }
}
