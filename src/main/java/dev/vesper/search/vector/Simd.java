package dev.vesper.search.vector;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * The JDK's Vector API, for a JVM that was started with its module. It is reached through constant
 * method handles, which the compiler inlines, since code that names an incubating module cannot be
 * built without a warning or run without the module.
 */
final class Simd {
  static final int LANES;

  private static final MethodHandle ZERO;
  private static final MethodHandle LOAD;
  private static final MethodHandle ADD;
  private static final MethodHandle SUBTRACT;
  private static final MethodHandle MULTIPLY;
  private static final MethodHandle SUM;

  static {
    try {
      MethodHandles.Lookup lookup = MethodHandles.publicLookup();
      Class<?> floats = type("FloatVector");
      Class<?> kind = type("VectorSpecies");
      Object species = floats.getField("SPECIES_PREFERRED").get(null);
      LANES = (Integer) kind.getMethod("length").invoke(species);
      ZERO = erased(lookup.unreflect(floats.getMethod("zero", kind)).bindTo(species));
      MethodHandle load =
          lookup.unreflect(floats.getMethod("fromArray", kind, float[].class, int.class));
      LOAD =
          load.bindTo(species)
              .asType(MethodType.methodType(Object.class, float[].class, int.class));
      MethodType binary = MethodType.methodType(floats, type("Vector"));
      ADD = erased(lookup.findVirtual(floats, "add", binary));
      SUBTRACT = erased(lookup.findVirtual(floats, "sub", binary));
      MULTIPLY = erased(lookup.findVirtual(floats, "mul", binary));
      MethodType reduce = MethodType.methodType(float.class, type("VectorOperators$Associative"));
      Object plus = type("VectorOperators").getField("ADD").get(null);
      SUM =
          erased(
              MethodHandles.insertArguments(
                  lookup.findVirtual(floats, "reduceLanes", reduce), 1, plus));
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  private Simd() {}

  private static Class<?> type(String name) throws ClassNotFoundException {
    return Class.forName("jdk.incubator.vector." + name);
  }

  private static MethodHandle erased(MethodHandle handle) {
    return handle.asType(handle.type().erase());
  }

  /** Of the first so many coordinates, a multiple of {@link #LANES}. */
  static float dot(float[] a, float[] b, int count) {
    try {
      Object sum = ZERO.invokeExact();
      for (int i = 0; i < count; i += LANES) {
        Object product = MULTIPLY.invokeExact(LOAD.invokeExact(a, i), LOAD.invokeExact(b, i));
        sum = ADD.invokeExact(product, sum);
      }
      return (float) SUM.invokeExact(sum);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }

  static float squares(float[] a, float[] b, int count) {
    try {
      Object sum = ZERO.invokeExact();
      for (int i = 0; i < count; i += LANES) {
        Object gap = SUBTRACT.invokeExact(LOAD.invokeExact(a, i), LOAD.invokeExact(b, i));
        sum = ADD.invokeExact(MULTIPLY.invokeExact(gap, gap), sum);
      }
      return (float) SUM.invokeExact(sum);
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }
}
