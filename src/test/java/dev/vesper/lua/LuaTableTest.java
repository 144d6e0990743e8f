package dev.vesper.lua;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LuaTableTest {
  @Test
  void behavesAsAMapAndAlwaysFindsABorder() {
    Random random = new Random(1);
    LuaTable table = new LuaTable();
    Map<Object, Object> model = new HashMap<>();
    for (int step = 0; step < 20_000; step++) {
      int number = random.nextInt(200) - 5;
      Object key = random.nextInt(4) == 0 ? "k" + number : (Object) (double) number;
      boolean draining = step / 2000 % 2 == 1;
      if (random.nextInt(20) < (draining ? 19 : 2)) {
        table.set(key, null);
        model.remove(key);
      } else {
        table.set(key, "v" + step);
        model.put(key, "v" + step);
      }
      int border = table.length();
      assertThat(border == 0 || model.containsKey((double) border)).isTrue();
      assertThat(model.get(border + 1.0)).isNull();
      if (step % 100 == 0) {
        assertThat(contents(table)).isEqualTo(model);
      }
    }
  }

  @Test
  void traversalGivesTheListFirstAndSurvivesRemoval() {
    Chunks.expect(
        """
        local t,s={z=1,a=1},'' for i=1,3 do t[i]=i end for k in pairs(t) do s=s..k t[k]=nil end return s,next(t) ==> 123za nil
        return #{1,nil,3}, #{1,nil}, #{n=1} ==> 3 1 0
        """);
  }

  private static Map<Object, Object> contents(LuaTable table) {
    Map<Object, Object> found = new HashMap<>();
    for (int at = table.next(0); at >= 0; at = table.next(table.positionAfter(table.keyAt(at)))) {
      found.put(table.keyAt(at), table.get(table.keyAt(at)));
    }
    return found;
  }
}
