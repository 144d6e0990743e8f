package dev.vesper.bytes;

/** The slot of a key in Redis Cluster: CRC-16/XMODEM of it, or of its part between braces. */
public final class HashSlot {
  public static final int COUNT = 16384;

  private static final int POLYNOMIAL = 0x1021;
  private static final char[] TABLE = table();

  private HashSlot() {}

  public static int of(Bytes key) {
    int open = key.indexOf('{', 0);
    int close = open < 0 ? -1 : key.indexOf('}', open + 1);
    return close > open + 1 ? crc(key, open + 1, close) : crc(key, 0, key.length());
  }

  private static int crc(Bytes key, int from, int to) {
    int crc = 0;
    for (int i = from; i < to; i++) {
      crc = crc << 8 ^ TABLE[(crc >> 8 ^ key.at(i)) & 0xff];
    }
    return crc & (COUNT - 1);
  }

  private static char[] table() {
    char[] table = new char[256];
    for (int i = 0; i < table.length; i++) {
      int crc = i << 8;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc & 0x8000) == 0 ? crc << 1 : crc << 1 ^ POLYNOMIAL;
      }
      table[i] = (char) crc;
    }
    return table;
  }
}
