package dev.vesper.lua.compiler;

import dev.vesper.lua.LuaError;
import dev.vesper.lua.Prototype;
import dev.vesper.lua.Source;

/** Compiles a chunk. There is no way to load bytecode. */
public final class LuaCompiler {
  /** About how much memory compiling takes for each byte of dense source. */
  public static final int BYTES_PER_CHARACTER = 32;

  private LuaCompiler() {}

  /** The chunk's main function, or a {@link LuaError} with the syntax error. */
  public static Prototype compile(String text, Source source) {
    return FunctionCompiler.compile(new Parser(new Lexer(text, source)).chunk(), source, 0);
  }

  static LuaError error(Source source, int line, String message) {
    // Lua 5.1 quotes more of a chunk in a syntax error than in others.
    return LuaError.of(source.label(20) + ":" + line + ": " + message);
  }
}
