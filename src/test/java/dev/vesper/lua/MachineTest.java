package dev.vesper.lua;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MachineTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "while true do end",
        "local function f() return f() end f()",
        "while true do pcall(function() while true do end end) end",
        "table.sort({1,2},function() repeat until false end)",
        "('a'):gsub('.',function() for i=1,1/0 do end end)",
        "load(function() while true do end end)",
        "return setmetatable({},{__index=function() while true do end end}).x",
        "coroutine.wrap(function() while true do end end)()",
        "('a'):rep(99):find(('a*'):rep(30)..'b')",
        "table.insert({},-2e9,1)"
      })
  void endlessWorkStopsWhenTheBudgetIsSpent(String chunk) {
    for (HotCode hotCode : List.of(Chunks.interpreting(), Chunks.translating())) {
      Machine machine = Chunks.start(chunk, hotCode);
      for (int i = 0; i < 5; i++) {
        assertThat(machine.run(10_000)).isEqualTo(Machine.Status.PAUSED);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "return ('x'):rep(1e12)",
        "local s='x' while true do s=s..s end",
        "local t={} while true do t[#t+1]={} end",
        "local t={} while true do t[#t+1]=('x'):rep(1e5) end",
        "local f while true do local g=f f=function() return g end end",
        "local t={1} for i=1,60 do t={t,t} end cjson.encode(t)",
        "local s=('x'):rep(1e4) s:gsub('.',s)"
      })
  void runawayMemoryIsAnError(String chunk) {
    assertThat(Chunks.run(chunk, 10_000)).isEqualTo("not enough memory");
    assertThat(Chunks.run(chunk, 10_000, Chunks.translating())).isEqualTo("not enough memory");
  }

  @Test
  void garbageAndSharedStringsDoNotCountAgainstTheLimit() {
    String chunk = "local t,s={},('x'):rep(1e6) for i=1,200 do t[i]=s local g=s..i end return #t";
    assertThat(Chunks.run(chunk, 10_000)).isEqualTo("200");
  }

  @Test
  void nestingIsBounded() {
    Chunks.expect(
        """
        local function f() return 1+f() end f() ==> t:1: stack overflow
        local function f() error(select(2,pcall(f)),0) end f() ==> C stack overflow
        local function f(n) if n==0 then return 'ok' end return f(n-1) end return f(1e5) ==> ok
        return loadstring('return '..('{'):rep(1e4),'=c') ==> nil c:1: chunk has too many syntax levels
        return loadstring('return a'..('+a'):rep(1e4),'=c') ==> nil c:1: chunk has too many syntax levels
        return unpack({},1,1e9) ==> t:1: too many results to unpack
        cjson.decode(('['):rep(1e5)) ==> t:1: Found too many nested data structures (1001) at character 1001
        return (pcall(cmsgpack.unpack,('\\145'):rep(1e5))) ==> false
        """);
  }
}
