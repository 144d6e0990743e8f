package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.Builtin;
import dev.vesper.lua.Closure;
import dev.vesper.lua.Continuation;
import dev.vesper.lua.Coroutine;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Request;
import dev.vesper.lua.Values;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The {@code coroutine} table. */
final class CoroutineLibrary {
  private CoroutineLibrary() {}

  static LuaTable open() {
    return new Library()
        .add("create", CoroutineLibrary::create)
        .add("resume", args -> resume(coroutine(args), args.from(2), results -> results))
        .add("yield", CoroutineLibrary::suspend)
        .add("wrap", CoroutineLibrary::wrap)
        .add("status", args -> status(coroutine(args)))
        .add("running", args -> args.machine().runningCoroutine())
        .table();
  }

  private static Coroutine create(Args args) {
    if (args.get(1) instanceof Closure body) {
      args.machine().allocate(256);
      return new Coroutine(body);
    }
    throw LuaError.badArgument(1, "Lua function expected");
  }

  private static Coroutine coroutine(Args args) {
    if (args.get(1) instanceof Coroutine coroutine) {
      return coroutine;
    }
    throw LuaError.badArgument(1, "coroutine expected");
  }

  private static String status(Coroutine coroutine) {
    return coroutine.state().name().toLowerCase(Locale.ROOT);
  }

  private static @Nullable Object resume(
      Coroutine coroutine, @Nullable Object[] arguments, Continuation then) {
    return coroutine.state() == Coroutine.State.SUSPENDED
        ? new Request.Resume(coroutine, arguments, then)
        : then.resume(Values.of(false, "cannot resume " + status(coroutine) + " coroutine"));
  }

  private static Object suspend(Args args) {
    if (!args.machine().canYield()) {
      throw LuaError.of("attempt to yield across metamethod/C-call boundary");
    }
    return new Request.Suspend(args.from(1), results -> results);
  }

  private static Object wrap(Args args) {
    Coroutine coroutine = create(args);
    return new Builtin(
        call -> resume(coroutine, call.from(1), CoroutineLibrary::unwrap), coroutine);
  }

  private static Object unwrap(@Nullable Object[] results) {
    if (Values.isTrue(results[0])) {
      return Arrays.copyOfRange(results, 1, results.length);
    }
    String message = Values.toText(results[1]);
    throw message == null ? LuaError.of(results[1]) : new LuaError(message);
  }
}
