package dev.vesper.lua.library;

import dev.vesper.lua.Chunks;
import org.junit.jupiter.api.Test;

class LibrariesTest {
  @Test
  void formatFollowsC() {
    Chunks.expect(
        """
        return ('%5.2f|%-5d|%05d|%+d|%#x|%o'):format(2.675,42,-42,1,255,8) ==>  2.67|42   |-0042|+1|0xff|10
        return ('%d %e %g %.0f %.3s %c%%'):format(2^53,12345.678,1e-5,2.5,'abcdef',65) ==> 9007199254740992 1.234568e+04 1e-05 2 abc A%
        return ('%q'):format('a"\\0') ==> "a\\"\\000"
        return ('%y'):format(1) ==> t:1: invalid option '%y' to 'format'
        """);
  }

  @Test
  void patternsBacktrackAndCapture() {
    Chunks.expect(
        """
        return ('  a b  '):match('^%s*(.-)%s*$') ==> a b
        return ('x(a(b)c)y'):find('(%b())()') ==> 2 8 (a(b)c) 9
        return ('THE (quick) fox'):gsub('%f[%a]%a+','<%0>') ==> <THE> (<quick>) <fox> 3
        return ('abc'):gsub('','-') ==> -a-b-c- 4
        return ('abc'):gsub('.',{a=1,b=false}) ==> 1bc 3
        return ('abc'):gsub('.',string.upper,2) ==> ABc 2
        return ('xabab'):match('(ab)%1'), ('a.b'):find('.',1,true) ==> ab 2 2
        local s='' for k,v in ('a=1,b=2'):gmatch('(%w+)=([^,]+)') do s=s..v..k end return s ==> 1a2b
        return ('a'):find('[a') ==> t:1: malformed pattern (missing ']')
        """);
  }

  @Test
  void tablesAreSortedShiftedAndJoined() {
    Chunks.expect(
        """
        local t={5,3,9,1,7,2,8} table.sort(t) return unpack(t) ==> 1 2 3 5 7 8 9
        local t={'b','d','a','c'} table.sort(t,function(a,b) return a>b end) return unpack(t) ==> d c b a
        table.sort({1,2,3,4,5},function() return true end) ==> t:1: invalid order function for sorting
        local t={1,2,3} table.insert(t,1,0.5) return table.remove(t,2),table.concat(t,',') ==> 1 0.5,2,3
        return table.concat({{}}) ==> t:1: invalid value (table) at index 1 in table for 'concat'
        """);
  }

  @Test
  void randomNumbersAreThoseOfRedis() {
    Chunks.expect(
        """
        math.random() return math.random(),math.random(100) ==> 0.84048536971234 36
        math.randomseed(7) return math.random(),math.random(100) ==> 0.26644419658298 69
        """);
  }

  @Test
  void jsonIsWrittenAndRead() {
    Chunks.expect(
        """
        return cjson.encode({a={1,nil,0.1,{}},b='/\\1',c=cjson.null}) ==> {"a":[1,null,0.1,{}],"b":"\\/\\u0001","c":null}
        local t=cjson.decode('{"a":[-1e2,true,"\\\\ud83d\\\\ude00"]}').a return t[1],t[2],t[3]:byte(1,-1) ==> -100 true 240 159 152 128
        cjson.decode('[1,]') ==> t:1: Expected value but found T_ARR_END at character 4
        cjson.encode({[20]=1}) ==> t:1: Cannot serialise table: excessively sparse array
        cjson.encode_sparse_array(true) return cjson.encode({[20]=1}) ==> {"20":1}
        cjson.encode(1/0) ==> t:1: Cannot serialise number: must not be NaN or Inf
        """);
  }

  @Test
  void binaryFormatsHaveTheirLayouts() {
    Chunks.expect(
        """
        return cmsgpack.pack({1,-33,256,'a',{k=1.5}}):byte(1,-1) ==> 149 1 208 223 205 1 0 161 97 129 161 107 202 63 192 0 0
        return cmsgpack.unpack(cmsgpack.pack(-2^40,0.1,nil,true)) ==> -1099511627776 0.1 nil true
        return cmsgpack.unpack_one('\\1\\2') ==> 1 1
        cmsgpack.unpack('\\146\\1') ==> t:1: Missing bytes in input.
        return struct.pack('>hs<I3',-2,'a',1):byte(1,-1) ==> 255 254 97 0 1 0 0
        return struct.pack('ii',1) ==> t:1: bad argument #3 to 'pack' (number expected, got nil)
        return struct.pack('s') ==> t:1: bad argument #2 to 'pack' (string expected, got nil)
        return struct.size('!bd'), struct.unpack('Bc0b','\\2ab\\255') ==> 16 ab -1 5
        return bit.tobit(2^32+5),bit.rshift(-1,28),bit.bxor(5,3),bit.tohex(255,-4) ==> 5 15 6 00FF
        """);
  }

  @Test
  void onlySourceCanBeLoaded() {
    Chunks.expect(
        """
        return loadstring('return ...')(4) ==> 4
        return (loadstring(string.dump(function() end))) ==> nil
        """);
  }

  @Test
  void shortWaysAgreeWithTheGeneralOnes() {
    Chunks.expect(
        """
        local t={'b','','ab','\\200','a'} table.sort(t) return table.concat(t,',',1,4) ==> ,a,ab,b
        local t={} for i=1,9000 do t[i]=i*7919%9001 end table.sort(t) return t[1],t[77],t[9000] ==> 1 77 9000
        local t={3,-1/0,0,-2.5} table.sort(t) return unpack(t) ==> -inf -2.5 0 3
        table.sort({1,'2'}) ==> attempt to compare string with number
        return unpack(cjson.decode('[0,-0,-1.25,1e2,0x10,01,1.,12345678901234567]')) ==> 0 -0 -1.25 100 16 1 1 1.2345678901235e+16
        return (('x'):rep(9000)..'a1'):find('()(%a)%d') ==> 9001 9002 9001 a
        return ('%.2f %.0f %5.1f'):format(0.125,2.5,9.96),0.1+0.2,1e-4,99999999999999.6 ==> 0.12 2  10.0 0.3 0.0001 1e+14
        """);
  }
}
