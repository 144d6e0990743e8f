package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.Builtin;
import dev.vesper.lua.LuaTable;
import java.util.HexFormat;
import java.util.function.IntBinaryOperator;

/** The {@code bit} table: operations on 32-bit integers. */
final class BitLibrary {
  /** Added to a number, it leaves that number, rounded, in the low bits of the mantissa. */
  private static final double ROUNDER = 0x1.8p52;

  private BitLibrary() {}

  static LuaTable open() {
    return new Library()
        .add("tobit", args -> (double) bits(args, 1))
        .add("bnot", args -> (double) ~bits(args, 1))
        .add("bswap", args -> (double) Integer.reverseBytes(bits(args, 1)))
        .add("band", folding((x, y) -> x & y))
        .add("bor", folding((x, y) -> x | y))
        .add("bxor", folding((x, y) -> x ^ y))
        .add("lshift", shifting((x, n) -> x << n))
        .add("rshift", shifting((x, n) -> x >>> n))
        .add("arshift", shifting((x, n) -> x >> n))
        .add("rol", shifting(Integer::rotateLeft))
        .add("ror", shifting(Integer::rotateRight))
        .add("tohex", BitLibrary::toHex)
        .table();
  }

  private static int bits(Args args, int position) {
    return (int) Double.doubleToRawLongBits(args.number(position) + ROUNDER);
  }

  private static Builtin.Body folding(IntBinaryOperator operator) {
    return args -> {
      int result = bits(args, 1);
      for (int i = 2; i <= args.count(); i++) {
        result = operator.applyAsInt(result, bits(args, i));
      }
      return (double) result;
    };
  }

  private static Builtin.Body shifting(IntBinaryOperator operator) {
    return args -> (double) operator.applyAsInt(bits(args, 1), bits(args, 2));
  }

  private static Object toHex(Args args) {
    int value = bits(args, 1);
    long digits = args.count() < 2 ? 8 : bits(args, 2);
    HexFormat format = digits < 0 ? HexFormat.of().withUpperCase() : HexFormat.of();
    return format.toHexDigits(value, (int) Math.min(8, Math.abs(digits)));
  }
}
