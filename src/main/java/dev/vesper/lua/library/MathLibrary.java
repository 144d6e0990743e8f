package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Numbers;
import dev.vesper.lua.Values;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/** The {@code math} table. Its random numbers are those of POSIX's {@code lrand48}, as in Redis. */
final class MathLibrary {
  private static final double RADIANS_PER_DEGREE = Math.PI / 180;
  private static final long SEED_TAIL = 0x330E;

  private final Library library = new Library();
  private long seed = 0x1234ABCDL << 16 | SEED_TAIL;

  LuaTable open() {
    unary("abs", Math::abs);
    unary("ceil", Math::ceil);
    unary("floor", Math::floor);
    unary("sqrt", Math::sqrt);
    unary("exp", Math::exp);
    unary("log", Math::log);
    unary("log10", Math::log10);
    unary("sin", Math::sin);
    unary("cos", Math::cos);
    unary("tan", Math::tan);
    unary("asin", Math::asin);
    unary("acos", Math::acos);
    unary("atan", Math::atan);
    unary("sinh", Math::sinh);
    unary("cosh", Math::cosh);
    unary("tanh", Math::tanh);
    unary("deg", x -> x / RADIANS_PER_DEGREE);
    unary("rad", x -> x * RADIANS_PER_DEGREE);
    binary("atan2", Math::atan2);
    binary("pow", Numbers::power);
    binary("fmod", (x, y) -> x % y);
    binary("mod", (x, y) -> x % y);
    binary("ldexp", (x, y) -> Math.scalb(x, (int) Numbers.toLong(y)));
    return library
        .value("pi", Math.PI)
        .value("huge", Double.POSITIVE_INFINITY)
        .add("min", args -> fold(args, (best, x) -> x < best ? x : best))
        .add("max", args -> fold(args, (best, x) -> x > best ? x : best))
        .add("modf", args -> split(args.number(1)))
        .add("frexp", args -> normalize(args.number(1)))
        .add("random", this::random)
        .add("randomseed", this::randomSeed)
        .table();
  }

  private void unary(String name, DoubleUnaryOperator function) {
    library.add(name, args -> function.applyAsDouble(args.number(1)));
  }

  private void binary(String name, DoubleBinaryOperator function) {
    library.add(name, args -> function.applyAsDouble(args.number(1), args.number(2)));
  }

  private static double fold(Args args, DoubleBinaryOperator choice) {
    double best = args.number(1);
    for (int i = 2; i <= args.count(); i++) {
      best = choice.applyAsDouble(best, args.number(i));
    }
    return best;
  }

  private static Object split(double x) {
    double whole = x < 0 ? Math.ceil(x) : Math.floor(x);
    return Values.of(whole, Math.copySign(Double.isInfinite(x) ? 0 : x - whole, x));
  }

  private static Object normalize(double x) {
    if (x == 0 || !Double.isFinite(x)) {
      return Values.of(x, 0.0);
    }
    int lift = Math.abs(x) < Double.MIN_NORMAL ? 64 : 0;
    int exponent = Math.getExponent(Math.scalb(x, lift)) + 1 - lift;
    return Values.of(Math.scalb(x, -exponent), (double) exponent);
  }

  private Object random(Args args) {
    seed = (seed * 0x5DEECE66DL + 0xB) & ((1L << 48) - 1);
    double fraction = (double) ((seed >> 17) % Integer.MAX_VALUE) / Integer.MAX_VALUE;
    if (args.count() == 0) {
      return fraction;
    } else if (args.count() > 2) {
      throw new LuaError("wrong number of arguments");
    }
    double low = args.count() == 1 ? 1 : args.integer(1);
    double high = args.integer(args.count());
    args.check(low <= high, args.count(), "interval is empty");
    return Math.floor(fraction * (high - low + 1)) + low;
  }

  private Object randomSeed(Args args) {
    seed = Integer.toUnsignedLong(args.integer(1)) << 16 | SEED_TAIL;
    return Values.of();
  }
}
