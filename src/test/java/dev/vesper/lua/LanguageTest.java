package dev.vesper.lua;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LanguageTest {
  @Test
  void operatorsFollowTheirPrecedenceAndCoerce() {
    Chunks.expect(
        """
        return 1+2*3, -2^2, 2^3^2, 7%-3, -7%3, 7/2 ==> 7 -4 512 -2 2 3.5
        return '10'+1, '0x10'*1, 1 ..2, #'abc', 'a'<'b', 1=='1' ==> 11 16 12 3 true false
        return nil or 1, false and 1, 1 and nil or 2, not 0 ==> 1 false 2 false
        local x=1 x={x} x=x[1] and x return x[1] ==> 1
        """);
  }

  @Test
  void numbersPrintWithFourteenDigits() {
    Chunks.expect(
        """
        return 0.1+0.2, 1/3, 1e14, 99999999999999, 2^53 ==> 0.3 0.33333333333333 1e+14 99999999999999 9.007199254741e+15
        return 1e-5, 0.0001, 1/0, -1/0, 100/3 ..'' ==> 1e-05 0.0001 inf -inf 33.333333333333
        return tonumber(' 1e2 '), tonumber('1e'), tonumber(''), tonumber('z',36) ==> 100 nil nil 35
        """);
  }

  @Test
  void listsOfValuesAreCutAndPadded() {
    Chunks.expect(
        """
        local function f() return 1,2 end return f(), (f()), #{f(),f()}, f() ==> 1 1 3 1 2
        local a,b,c=1,2 a,b=b,a return a,b,c ==> 2 1 nil
        local t,i={},1 i,t[i]=2,3 return t[1],t[2] ==> 3 nil
        local function f(...) return select('#',...),... end return f(nil,nil) ==> 2 nil nil
        local function f(a,...) return arg.n,arg[2] end return f(1,2,3) ==> 2 3
        """);
  }

  @Test
  void eachTurnOfALoopHasItsOwnVariables() {
    Chunks.expect(
        """
        local t={} for i=1,2 do t[i]=function() i=i+10 return i end end return t[1](),t[1](),t[2]() ==> 11 21 12
        local t={} repeat local x=#t t[x+1]=function() return x end until x==2 return t[1](),t[3]() ==> 0 2
        local s='' for i=3,1,-1 do while true do s=s..i break end end return s ==> 321
        """);
  }

  @Test
  void metamethodsStandInForOperators() {
    Chunks.expect(
        """
        local t=setmetatable({},{__add=function(a,b) return b end,__call=function(_,x) return x end}) return t+1,t(2) ==> 1 2
        local t=setmetatable({},{__concat=function() return 'c' end}) return 'a'..'b'..t..'d' ==> abc
        local m={__lt=function() return 1 end,__eq=function() return 1 end} local a,b=setmetatable({},m),setmetatable({},m) return a<b,a<=b,a~=b ==> true false false
        local t=setmetatable({},{__newindex=function(t,k,v) rawset(t,k,v*2) end,__index=function(_,k) return k end}) t.a=2 return t.a,t.b ==> 4 b
        """);
  }

  @Test
  void errorsNameTheVariable() {
    Chunks.expect(
        """
        x.y=1 ==> t:1: attempt to index global 'x' (a nil value)
        local t={} return t.a.b ==> t:1: attempt to index field 'a' (a nil value)
        local a; (function() a() end)() ==> t:1: attempt to call upvalue 'a' (a nil value)
        local a={} return 'x'..a..'y' ==> t:1: attempt to concatenate local 'a' (a table value)
        return 1<'2' ==> t:1: attempt to compare number with string
        return ('x'):rep({}) ==> t:1: bad argument #1 to 'rep' (number expected, got table)
        return pcall(string.rep) ==> false bad argument #1 to '?' (string expected, got no value)
        return xpcall(function() error('a',0) end,function(e) return e..'!' end) ==> false a!
        """);
  }

  @Test
  void errorsGiveTheLineOfTheLevelAskedFor() {
    assertThat(Chunks.run("local function f()\nerror('x')\nend\nf()", 100)).isEqualTo("t:2: x");
    assertThat(Chunks.run("local function f()\nerror('x',2)\nend\nf()", 100)).isEqualTo("t:4: x");
  }

  @Test
  void syntaxErrorsQuoteTheToken() {
    Chunks.expect(
        """
        x x ==> t:1: '=' expected near 'x'
        return 1..2 ==> t:1: malformed number near '1..2'
        break ==> t:1: no loop to break near '<eof>'
        return '\\300' ==> t:1: escape sequence too large near '''
        return [==[a]]b]==] --[[c]] ==> a]]b
        """);
  }

  @Test
  void coroutinesPassValuesBothWays() {
    Chunks.expect(
        """
        local f=coroutine.wrap(function(a) return coroutine.yield(a+1)*2 end) return f(1),f(5) ==> 2 10
        local c=coroutine.create(function() error('e',0) end) local _,e=coroutine.resume(c) return e,coroutine.resume(c) ==> e false cannot resume dead coroutine
        return coroutine.wrap(function() return pcall(coroutine.yield) end)() ==> false attempt to yield across metamethod/C-call boundary
        """);
  }
}
