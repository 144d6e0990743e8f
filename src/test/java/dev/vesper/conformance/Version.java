package dev.vesper.conformance;

/** A release of Redis, without its patch level. */
record Version(int major, int minor) {
  static Version parse(String text) {
    String[] parts = text.split("\\.", -1);
    return new Version(Integer.parseInt(parts[0]), Integer.parseInt(parts[1]));
  }

  boolean isBefore(Version other) {
    return major == other.major ? minor < other.minor : major < other.major;
  }
}
