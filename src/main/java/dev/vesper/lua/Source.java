package dev.vesper.lua;

/** The name of a chunk: {@code @} or {@code =} and a name, or else the chunk's own text. */
public record Source(String name) {
  private static final int LONGEST_NAME = 59;
  private static final int LONGEST_QUOTE = 43;

  /** As run-time errors give it. */
  public String label() {
    return label(0);
  }

  /** With room for so many more characters. */
  public String label(int extra) {
    if (name.startsWith("@") || name.startsWith("=")) {
      return name.substring(1, Math.min(name.length(), LONGEST_NAME + extra + 1));
    }
    int end = 0;
    while (end < Math.min(name.length(), LONGEST_QUOTE + extra)
        && "\r\n".indexOf(name.charAt(end)) < 0) {
      end++;
    }
    return "[string \"" + name.substring(0, end) + (end < name.length() ? "...\"]" : "\"]");
  }
}
