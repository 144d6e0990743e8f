package dev.vesper.type.string;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.type.MalformedValueException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An estimate of a count of distinct elements, in a string of Redis's format.
 *
 * <pre>
 * "HYLL" | 0 dense, 1 sparse | 3 unused | cached count (8, its top bit set if stale) | registers
 * </pre>
 *
 * Dense registers take six bits each, lowest first. For sparse ones see {@link SparseRegisters}.
 */
public final class HyperLogLog {
  public static final int REGISTERS = 1 << 14;
  static final int HEADER = 16;
  private static final int INDEX_BITS = 14;
  private static final int HASH_BITS = Long.SIZE - INDEX_BITS;
  private static final int REGISTER_BITS = 6;
  private static final int REGISTER_MASK = (1 << REGISTER_BITS) - 1;
  private static final int DENSE_LENGTH = HEADER + REGISTERS * REGISTER_BITS / Byte.SIZE;
  private static final int ENCODING_AT = 4;
  private static final int CACHE_AT = 8;
  private static final long TOP_BITS = 0x8080808080808080L;
  private static final Bytes MAGIC = Bytes.of("HYLL");

  private StringValue string;

  /** An empty one. */
  public HyperLogLog() {
    byte[] bytes = new byte[HEADER + 2];
    MAGIC.copyTo(bytes, 0);
    bytes[ENCODING_AT] = 1;
    SparseRegisters.writeRun(bytes, HEADER, 0, REGISTERS);
    string = StringValue.of(Bytes.wrap(bytes));
  }

  private HyperLogLog(StringValue string) {
    this.string = string;
  }

  /** The one in this string, which it changes in place. Null if the header is not right. */
  public static @Nullable HyperLogLog open(StringValue string) {
    Bytes bytes = string.bytes();
    boolean valid =
        bytes.length() >= HEADER
            && bytes.startsWith(MAGIC)
            && (bytes.at(ENCODING_AT) == 1
                || (bytes.at(ENCODING_AT) == 0 && bytes.length() == DENSE_LENGTH));
    return valid ? new HyperLogLog(string) : null;
  }

  public StringValue string() {
    return string;
  }

  public boolean isDense() {
    return string.bytes().at(ENCODING_AT) == 0;
  }

  /** Returns whether a register changed. If it throws, nothing has. */
  public boolean add(List<Bytes> elements, long sparseLimit) throws MalformedValueException {
    if (!isDense()) {
      // Work on a copy, so that damage found half-way leaves the stored string as it was.
      string = StringValue.of(string.bytes());
    }
    boolean changed = false;
    for (Bytes element : elements) {
      long hash = murmur64(element);
      int rank = Long.numberOfTrailingZeros(hash >>> INDEX_BITS | 1L << HASH_BITS) + 1;
      changed |= raise((int) hash & (REGISTERS - 1), rank, sparseLimit);
    }
    return changed;
  }

  /** Raises each register to at least the given one. */
  public void raiseAll(byte[] registers, long sparseLimit) throws MalformedValueException {
    for (int index = 0; index < REGISTERS && !isDense(); index++) {
      if (registers[index] != 0) {
        raise(index, registers[index], sparseLimit);
      }
    }
    if (isDense()) {
      Bytes dense = string.writable(0);
      for (int index = 0; index < REGISTERS; index += Long.BYTES) {
        long raised = max(denseEight(dense, index), LittleEndian.getLong(registers, index));
        setDenseEight(dense, index, raised);
      }
    }
  }

  private boolean raise(int index, int rank, long sparseLimit) throws MalformedValueException {
    if (!isDense()) {
      SparseRegisters.Outcome outcome = SparseRegisters.raise(string, index, rank, sparseLimit);
      if (outcome != SparseRegisters.Outcome.DOES_NOT_FIT) {
        return outcome == SparseRegisters.Outcome.RAISED;
      }
      makeDense();
    }
    boolean higher = rank > denseRegister(string.bytes(), index);
    if (higher) {
      setDenseRegister(string.writable(0), index, rank);
    }
    return higher;
  }

  public void makeDense() throws MalformedValueException {
    if (isDense()) {
      return;
    }
    byte[] registers = registers();
    Bytes dense = Bytes.wrap(new byte[DENSE_LENGTH]);
    string.bytes().slice(0, HEADER).copyTo(dense.array(), 0);
    dense.array()[ENCODING_AT] = 0;
    for (int index = 0; index < REGISTERS; index += Long.BYTES) {
      setDenseEight(dense, index, LittleEndian.getLong(registers, index));
    }
    string = StringValue.of(dense);
  }

  /** The registers, a byte each. */
  public byte[] registers() throws MalformedValueException {
    byte[] registers = new byte[REGISTERS];
    mergeInto(registers);
    return registers;
  }

  /** Raises each of the given registers to at least this one's. */
  public void mergeInto(byte[] registers) throws MalformedValueException {
    Bytes bytes = string.bytes();
    if (!isDense()) {
      SparseRegisters.mergeInto(bytes, registers);
      return;
    }
    for (int index = 0; index < REGISTERS; index += Long.BYTES) {
      long raised = max(denseEight(bytes, index), LittleEndian.getLong(registers, index));
      LittleEndian.putLong(registers, index, raised);
    }
  }

  /** The runs of a sparse one, as text. */
  public String describeRuns() throws MalformedValueException {
    return SparseRegisters.describe(string.bytes());
  }

  /** Negative if it is stale. */
  public long cachedCount() {
    Bytes bytes = string.bytes();
    return LittleEndian.getLong(bytes.array(), bytes.offset() + CACHE_AT);
  }

  public void cacheCount(long count) {
    Bytes bytes = string.writable(0);
    LittleEndian.putLong(bytes.array(), bytes.offset() + CACHE_AT, count);
  }

  public void invalidateCache() {
    cacheCount(cachedCount() | Long.MIN_VALUE);
  }

  private static int denseRegister(Bytes dense, int index) {
    int bit = index * REGISTER_BITS;
    int at = HEADER + bit / Byte.SIZE;
    int pair = dense.at(at) | (at + 1 < DENSE_LENGTH ? dense.at(at + 1) << Byte.SIZE : 0);
    return pair >> (bit % Byte.SIZE) & REGISTER_MASK;
  }

  private static void setDenseRegister(Bytes dense, int index, int rank) {
    int bit = index * REGISTER_BITS;
    int at = dense.offset() + HEADER + bit / Byte.SIZE;
    int flips = (denseRegister(dense, index) ^ rank) << (bit % Byte.SIZE);
    dense.array()[at] ^= (byte) flips;
    if (flips > 0xff) {
      dense.array()[at + 1] ^= (byte) (flips >> Byte.SIZE);
    }
  }

  /** Eight registers from a multiple of eight on, spread to a byte each. */
  private static long denseEight(Bytes dense, int index) {
    // The word ends with their six bytes, so that the last is not read past the string's end.
    int at = dense.offset() + HEADER + (index >> 3) * REGISTER_BITS;
    long bits = LittleEndian.getLong(dense.array(), at - 2) >>> 16;
    bits = (bits & 0xffffffL) | (bits >>> 24) << 32;
    bits = (bits & 0x00000fff00000fffL) | (bits << 4 & 0x0fff00000fff0000L);
    return (bits & 0x003f003f003f003fL) | (bits << 2 & 0x3f003f003f003f00L);
  }

  private static void setDenseEight(Bytes dense, int index, long eight) {
    long bits = (eight & 0x003f003f003f003fL) | (eight & 0x3f003f003f003f00L) >>> 2;
    bits = (bits & 0x00000fff00000fffL) | (bits & 0x0fff00000fff0000L) >>> 4;
    bits = (bits & 0xffffffL) | (bits >>> 32) << 24;
    int at = dense.offset() + HEADER + (index >> 3) * REGISTER_BITS;
    LittleEndian.putInt(dense.array(), at, (int) bits);
    LittleEndian.putShort(dense.array(), at + Integer.BYTES, (short) (bits >>> 32));
  }

  /** The greater of each pair of bytes, which are all below 128. */
  private static long max(long a, long b) {
    long notLess = ((a | TOP_BITS) - b) & TOP_BITS;
    return b ^ ((a ^ b) & (notLess - (notLess >>> 7)));
  }

  /** How many registers have each rank. */
  private static int[] histogram(byte[] registers) {
    // Neighbours often have one rank, and would wait for each other at a single counter.
    int ranks = REGISTER_MASK + 1;
    int[] counts = new int[4 * ranks];
    for (int index = 0; index < REGISTERS; index += 4) {
      int four = LittleEndian.getInt(registers, index);
      if (four != 0) {
        counts[four & REGISTER_MASK]++;
        counts[ranks + (four >> 8 & REGISTER_MASK)]++;
        counts[2 * ranks + (four >> 16 & REGISTER_MASK)]++;
        counts[3 * ranks + (four >> 24 & REGISTER_MASK)]++;
      }
    }
    counts[0] = REGISTERS;
    for (int rank = 1; rank < ranks; rank++) {
      counts[rank] += counts[ranks + rank] + counts[2 * ranks + rank] + counts[3 * ranks + rank];
      counts[0] -= counts[rank];
    }
    return counts;
  }

  /** The improved estimator of Ertl, "New cardinality estimation algorithms for HyperLogLog". */
  public static long estimate(byte[] registers) {
    int[] histogram = histogram(registers);
    double m = REGISTERS;
    double z = m * tau((m - histogram[HASH_BITS + 1]) / m);
    for (int rank = HASH_BITS; rank >= 1; rank--) {
      z = (z + histogram[rank]) / 2;
    }
    z += m * sigma(histogram[0] / m);
    return Math.round(0.5 / Math.log(2) * m * m / z);
  }

  private static double sigma(double x) {
    if (x == 1) {
      return Double.POSITIVE_INFINITY;
    }
    double sum = x;
    for (double weight = 1, before = -1; sum != before; weight *= 2) {
      before = sum;
      x *= x;
      sum += x * weight;
    }
    return sum;
  }

  private static double tau(double x) {
    if (x == 0 || x == 1) {
      return 0;
    }
    double sum = 1 - x;
    for (double weight = 0.5, before = -1; sum != before; weight /= 2) {
      before = sum;
      x = Math.sqrt(x);
      sum -= (1 - x) * (1 - x) * weight;
    }
    return sum / 3;
  }

  /** MurmurHash64A, with the seed that the format fixes. */
  private static long murmur64(Bytes bytes) {
    long multiplier = 0xc6a4a7935bd1e995L;
    long hash = 0xadc83b19L ^ (bytes.length() * multiplier);
    int at = 0;
    for (; at + Long.BYTES <= bytes.length(); at += Long.BYTES) {
      long word = LittleEndian.getLong(bytes.array(), bytes.offset() + at) * multiplier;
      hash = (hash ^ (word ^ word >>> 47) * multiplier) * multiplier;
    }
    if (at < bytes.length()) {
      for (int i = at; i < bytes.length(); i++) {
        hash ^= (long) bytes.at(i) << (Byte.SIZE * (i - at));
      }
      hash *= multiplier;
    }
    hash = (hash ^ hash >>> 47) * multiplier;
    return hash ^ hash >>> 47;
  }
}
