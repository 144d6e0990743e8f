package dev.vesper.bytes;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Numbers at any position of a byte array, least significant byte first. */
public final class LittleEndian {
  private static final VarHandle SHORT = view(short[].class);
  private static final VarHandle INT = view(int[].class);
  private static final VarHandle LONG = view(long[].class);

  private LittleEndian() {}

  private static VarHandle view(Class<?> arrayType) {
    return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.LITTLE_ENDIAN);
  }

  public static short getShort(byte[] array, int position) {
    return (short) SHORT.get(array, position);
  }

  public static int getInt(byte[] array, int position) {
    return (int) INT.get(array, position);
  }

  public static long getLong(byte[] array, int position) {
    return (long) LONG.get(array, position);
  }

  public static void putShort(byte[] array, int position, short value) {
    SHORT.set(array, position, value);
  }

  public static void putInt(byte[] array, int position, int value) {
    INT.set(array, position, value);
  }

  public static void putLong(byte[] array, int position, long value) {
    LONG.set(array, position, value);
  }
}
