package dev.vesper.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.lua.Closure;
import dev.vesper.lua.HotCode;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Prototype;
import dev.vesper.lua.Source;
import dev.vesper.lua.compiler.LuaCompiler;
import dev.vesper.lua.library.Library;
import dev.vesper.memory.Meter;
import java.util.List;
import java.util.stream.Stream;

/**
 * Lua source, or, after a first byte from 0 up, the input of one of the libraries' parsers. Each
 * runs for a bounded number of steps, and may end only in a result or a Lua error.
 */
final class LuaTarget implements Target {
  private static final long MEMORY = 1 << 20;
  private static final int STEPS = 5000;
  private static final Source SOURCE = new Source("=input");

  /**
   * They get the whole input as {@code s}, and its parts around a tab as {@code a} and {@code b}.
   */
  private static final List<Prototype> PARSERS =
      Stream.of(
              "return cjson.encode(cjson.decode(s))",
              "return cmsgpack.pack(cmsgpack.unpack(s))",
              "return cmsgpack.unpack_limit(s, 2, 1)",
              "return pcall(struct.size, a), struct.pack(a, struct.unpack(a, b))",
              "for _ in b:gmatch(a) do end return b:find(a), b:match(a, -3), b:gsub(a, b)",
              "return tonumber(b), tonumber(b, 16), a:format(tonumber(b) or b, -1.5, 1e300, b)")
          .map(code -> LuaCompiler.compile("local s, a, b = ... " + code, SOURCE))
          .toList();

  @Override
  public List<byte[]> seeds() {
    return Target.lines(
        """
        \0{"a":[1,-2.5e3,true,false,null,{}],"b\\u00e9\\ud83d\\ude00":"\\n\\\\"}
        \1\223\1\241a\202\300\302\241b\313\77\370\0\0\0\0\0\0\321\377\0\334\0\1\331\1c
        \2\0\336\0\1\333\0\0\0\1a\317\0\0\0\0\0\0\0\1\312\77\200\0\0
        \3>!4bBhHi3I2 <lLxfdsBc0c2\t0123456789012345678901234567890123456789012345678901\0\1abc
        \4^(%a+)()[^%d-f]?%b()%f[%w].-%1*$\tab (c) ab%1%0
        \5%5.2f %-+8d %e %q %%%c%x%10.3s%g\t0x1p4
        local t = {1, 2; x = 'a\\65\\n', [3.5] = [==[b]==], f = function(...) return ... end} return #t, t:f(1)
        local s = 0 for i = 10, 1, -2 do if i % 3 == 0 then break elseif not s then s = 1 else s = s + i ^ 2 end end
        local i = 0 while i < 3 and true or nil do i = i + 1 end repeat local j = i i = i - 1 until j <= 0 --[[c]]
        local function f(n, ...) if n == 0 then return select('#', ...) end return f(n - 1, n, ...) end return f(5)
        local t = setmetatable({}, {__index = function(t, k) return k .. 1 end, __call = rawequal}) return t.a, t(t)
        local c = coroutine.wrap(function(a) pcall(error, coroutine.yield(a)) end) c(1) c(2) return xpcall(c, type)
        local t = {3, 1, 2} table.sort(t, function(a, b) return a > b end) table.insert(t, 2, 5) table.remove(t, 1) return table.concat(t, ',', 1, 2), unpack(t, -1, 3)
        for k, v in pairs({a = 1, 2}) do local g = function() k = v return k end g() end return next({}, nil), ipairs({})
        return ('ab'):rep(3):sub(2, -2):upper():reverse():byte(1, 3), string.char(65), ('a b'):gsub('%w', {a = 1}, 2)
        return math.floor(-1.5), math.random(1, 9), math.fmod(5, 0), math.ldexp(1, 9), bit.tohex(bit.rol(-1, 33), -4)
        return setfenv(loadstring('return x'), {x = 1})(), getfenv(1), tostring(1e15), tonumber('z', 36), string.dump(loadstring(''))
        cjson.encode_sparse_array(true, 2, 3) cjson.encode_max_depth(5) return cjson.encode({[9] = {1 / 3}, 'x'})
        return struct.unpack('>i2c0', struct.pack('>i2c0s', 1, 'a', 'b'), 1), cmsgpack.unpack_one(cmsgpack.pack({a = {1.5}}), 0)
        """);
  }

  @Override
  public void run(byte[] input) {
    String text = new String(input, ISO_8859_1);
    if (!text.isEmpty() && text.charAt(0) < PARSERS.size()) {
      String all = text.substring(1);
      int tab = all.indexOf('\t');
      run(
          PARSERS.get(text.charAt(0)),
          all,
          all.substring(0, Math.max(0, tab)),
          all.substring(tab + 1));
      return;
    }
    Prototype code;
    try {
      code = LuaCompiler.compile(text, SOURCE);
    } catch (LuaError refused) {
      assertThat(refused.getMessage()).isNotEmpty();
      return;
    }
    run(code);
  }

  private static void run(Prototype code, Object... arguments) {
    Machine machine = new Machine(MEMORY, Meter.NONE, new HotCode(Meter.NONE, 1000));
    LuaTable globals = Library.globals(machine).freeze();
    machine.start(new Closure(code, globals), globals, arguments);
    machine.run(STEPS);
    machine.reset();
  }
}
