package dev.vesper.bytes;

import com.dynatrace.hash4j.hashing.HashStream128;
import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.HashValue128;
import java.util.List;

/** The XXH3 hashes that clients and files know from Redis. */
public final class Xxh3 {
  private static final int PIECE = 8192;

  private Xxh3() {}

  public static long hash(Bytes bytes) {
    HashStream64 stream = com.dynatrace.hash4j.hashing.Hashing.xxh3_64().hashStream();
    feed(bytes, stream);
    return stream.getAsLong();
  }

  /** Sixteen bytes for names and values in turn, the same for any order of the pairs. */
  public static Bytes ofPairs(List<Bytes> pairs) {
    HashStream128 stream = com.dynatrace.hash4j.hashing.Hashing.xxh3_128().hashStream();
    long[] sum = new long[2];
    long[] xor = new long[2];
    for (int i = 0; i < pairs.size(); i += 2) {
      feed(pairs.get(i), stream.reset());
      feed(pairs.get(i + 1), stream.putLong(pairs.get(i).length()));
      HashValue128 pair = stream.get();
      sum[0] += pair.getLeastSignificantBits();
      sum[1] += pair.getMostSignificantBits();
      xor[0] ^= pair.getLeastSignificantBits();
      xor[1] ^= pair.getMostSignificantBits();
    }
    byte[] digest = new byte[2 * Long.BYTES];
    LittleEndian.putLong(digest, 0, sum[0] ^ Long.rotateLeft(xor[1], 1));
    LittleEndian.putLong(digest, Long.BYTES, sum[1] ^ Long.rotateLeft(xor[0], 1));
    return Bytes.wrap(digest);
  }

  /** A value off the heap goes in pieces, so that it never needs an array of its size. */
  private static void feed(Bytes bytes, HashStream64 stream) {
    if (!bytes.isOffHeap()) {
      stream.putBytes(bytes.array(), bytes.offset(), bytes.length());
      return;
    }
    byte[] piece = new byte[PIECE];
    for (int from = 0, length; from < bytes.length(); from += length) {
      length = Math.min(PIECE, bytes.length() - from);
      bytes.slice(from, from + length).copyTo(piece, 0);
      stream.putBytes(piece, 0, length);
    }
  }
}
