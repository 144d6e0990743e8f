package dev.vesper.lua;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.lua.compiler.LuaCompiler;
import dev.vesper.lua.library.Library;
import dev.vesper.memory.Meter;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs source on a machine of its own. */
public final class Chunks {
  private static final long MEMORY = 16 << 20;

  private Chunks() {}

  /** Translates nothing. */
  static HotCode interpreting() {
    return new HotCode(Meter.NONE, Integer.MAX_VALUE);
  }

  /** Translates each function when it is first called. */
  static HotCode translating() {
    return new HotCode(Meter.NONE, 0);
  }

  /** A machine that is about to run the chunk. */
  static Machine start(String chunk, HotCode hotCode) {
    Machine machine = new Machine(MEMORY, Meter.NONE, hotCode);
    LuaTable globals = Library.globals(machine);
    Closure main = new Closure(LuaCompiler.compile(chunk, new Source("=t")), globals);
    Continuation join =
        values -> Stream.of(values).map(Values::describe).collect(Collectors.joining(" "));
    machine.start(new Builtin(args -> Request.call(main, join)), globals);
    return machine;
  }

  /** The chunk's values with spaces between them, or its error. */
  public static String run(String chunk, int budget) {
    return run(chunk, budget, interpreting());
  }

  public static String runTranslated(String chunk) {
    return run(chunk, 1_000_000, translating());
  }

  static String run(String chunk, int budget, HotCode hotCode) {
    try {
      Machine machine = start(chunk, hotCode);
      Machine.Status status;
      do {
        status = machine.run(budget);
      } while (status == Machine.Status.PAUSED);
      return Values.describe(machine.result());
    } catch (LuaError syntax) {
      return syntax.getMessage();
    }
  }

  /**
   * Asserts lines of {@code chunk ==> outcome}, run at one go, stopped at every step, and
   * translated.
   */
  public static void expect(String table) {
    for (String line : table.lines().toList()) {
      String[] sides = line.split(" ==> ", -1);
      assertThat(run(sides[0], 1_000_000)).as(sides[0]).isEqualTo(sides[1]);
      assertThat(run(sides[0], 1)).as("stepwise: %s", sides[0]).isEqualTo(sides[1]);
      assertThat(runTranslated(sides[0])).as("translated: %s", sides[0]).isEqualTo(sides[1]);
    }
  }
}
