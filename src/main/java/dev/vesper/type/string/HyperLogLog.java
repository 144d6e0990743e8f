package dev.vesper.type.string;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import dev.vesper.bytes.Murmur;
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
      long hash = hash(element);
      changed |= raise((int) hash & (REGISTERS - 1), rank(hash), sparseLimit);
    }
    return changed;
  }

  /** Counts an element in registers that are no string's. */
  public static void add(Bytes element, Registers registers) {
    long hash = hash(element);
    registers.raise((int) hash & (REGISTERS - 1), rank(hash));
  }

  private static long hash(Bytes element) {
    return Murmur.hash64(element, 0xadc83b19L); // The format fixes the seed.
  }

  private static int rank(long hash) {
    return Long.numberOfTrailingZeros(hash >>> INDEX_BITS | 1L << HASH_BITS) + 1;
  }

  /** Raises each register to the given one, which must not be lower. */
  public void raiseTo(Registers registers, long sparseLimit) throws MalformedValueException {
    for (int index = 0; index < REGISTERS && !isDense(); index++) {
      if (registers.get(index) != 0) {
        raise(index, registers.get(index), sparseLimit);
      }
    }
    if (isDense()) {
      Bytes dense = string.writable(0);
      registers.pack(dense.array(), dense.offset() + HEADER);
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
    Bytes dense = Bytes.wrap(new byte[DENSE_LENGTH]);
    string.bytes().slice(0, HEADER).copyTo(dense.array(), 0);
    dense.array()[ENCODING_AT] = 0;
    registers().pack(dense.array(), HEADER);
    string = StringValue.of(dense);
  }

  public Registers registers() throws MalformedValueException {
    Registers registers = new Registers();
    mergeInto(registers);
    return registers;
  }

  /** Raises each of the given registers to at least this one's. */
  public void mergeInto(Registers registers) throws MalformedValueException {
    Bytes bytes = string.bytes();
    if (isDense()) {
      registers.raiseAll(bytes.array(), bytes.offset() + HEADER);
    } else {
      SparseRegisters.mergeInto(bytes, registers);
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
}
