package dev.vesper.type;

/** A form in which a whole value is one run of bytes. Each is a constant of its type. */
@FunctionalInterface
public interface Packing {
  /** The value packed at the offset. It may grow in place to {@code capacity} bytes. */
  Value view(byte[] array, int offset, int length, int capacity);
}
