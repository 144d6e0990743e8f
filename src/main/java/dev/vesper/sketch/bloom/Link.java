package dev.vesper.sketch.bloom;

import dev.vesper.sketch.Cells;
import org.jspecify.annotations.Nullable;

/** The sizes of one filter of a chain, and how many items it has taken. */
final class Link {
  private static final double LN2 = 0.693147180559945;
  private static final double LN2_SQUARED = 0.480453013918201;

  /** What the smallest error that a double holds calls for. */
  private static final int MOST_HASHES = 1100;

  final long capacity;
  final double error;
  final long hashes;
  final double bitsPerItem;
  final long bits;

  /** In old files, the power of two that the number of bits is. Otherwise 0. */
  final long exponent;

  private final long reciprocal;
  long items;

  Link(
      long capacity,
      double error,
      long hashes,
      double bitsPerItem,
      long bits,
      long exponent,
      long items) {
    this.capacity = capacity;
    this.error = error;
    this.hashes = hashes;
    this.bitsPerItem = bitsPerItem;
    this.bits = bits;
    this.exponent = exponent;
    this.reciprocal = bits > 0 ? Long.divideUnsigned(-1, bits) : 0;
    this.items = items;
  }

  /** Null if it is too large, or the error too small, to describe. */
  static @Nullable Link of(double capacity, double error) {
    double bitsPerItem = -Math.log(error) / LN2_SQUARED;
    if (!(capacity * bitsPerItem <= 8.0 * Cells.MOST_BYTES)) {
      return null;
    }
    long bits = (Math.max(1, (long) (capacity * bitsPerItem)) + 63) & ~63;
    return new Link(
        (long) capacity, error, (long) Math.ceil(LN2 * bitsPerItem), bitsPerItem, bits, 0, 0);
  }

  Link copy() {
    return new Link(capacity, error, hashes, bitsPerItem, bits, exponent, items);
  }

  boolean isSound() {
    return capacity > 0
        && items >= 0
        && error > 0
        && error < 1
        && bitsPerItem > 0
        && hashes > 0
        && hashes <= MOST_HASHES
        && hashes == Math.ceil(LN2 * bitsPerItem)
        && bits > 0
        && bits % 8 == 0
        && bits / 8 <= Cells.MOST_BYTES
        && exponent >= 0
        && exponent < 40
        && 1L << exponent <= bits;
  }

  /** The bit that a hash stands for. */
  long bit(long hash) {
    if (exponent > 0) {
      return hash & ((1L << exponent) - 1);
    }
    // The unsigned remainder, without a division. The quotient is right, or too low by one.
    long quotient = Math.multiplyHigh(hash, reciprocal) + ((hash >> 63) & reciprocal);
    long rest = hash - quotient * bits;
    return rest >= bits ? rest - bits : rest;
  }
}
